//! Any choice of columns, in any order, has the cells that the whole style has for them.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::support::*;
use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(
    id,
    #[cfg(any())] gone,
    buyer => { flatten },
    tags => { join },
    seller?.address => { flatten, key = "from" },
    _ => "Blank",
    lines => { expand },
    id => { display, key = "text" },
))]
struct Order {
    id: u32,
    buyer: Option<Box<Party>>,
    seller: Option<Party>,
    tags: Vec<&'static str>,
    lines: Vec<u32>,
}

#[derive(Comma)]
struct Party {
    name: &'static str,
    #[comma(flatten)]
    address: Address,
}

#[derive(Comma)]
struct Address {
    city: &'static str,
    code: Option<u32>,
}

fn orders() -> [Order; 2] {
    let party = |name, city, code| Party { name, address: Address { city, code } };
    let buyer = Some(Box::new(party("Ada", "=Oslo", Some(150))));
    let seller = Some(party("Bo", "Rome, old", Some(9)));
    [
        Order { id: 1, buyer, seller: None, tags: vec!["a", "b"], lines: vec![7] },
        Order { id: 2, buyer: None, seller, tags: vec![], lines: vec![] },
    ]
}

fn fields(file: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(file.as_bytes());
    reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

fn chosen<V: Clone>(rows: &[Vec<V>], choice: &[usize]) -> Vec<Vec<V>> {
    rows.iter().map(|row| choice.iter().map(|&index| row[index].clone()).collect()).collect()
}

#[test]
fn any_three_columns_have_the_cells_of_the_whole_style() {
    let keys = Order::DEFAULT.keys();
    assert_eq!(keys.len(), 10);
    let whole_csv = fields(&orders().to_comma(Order::DEFAULT).unwrap());
    let whole_cells = orders().map(|order| Order::DEFAULT.row(&order));
    for number in 0..1000 {
        let choice = [number / 100, number / 10 % 10, number % 10];
        if choice[0] == choice[1] || choice[1] == choice[2] || choice[0] == choice[2] {
            continue;
        }
        let columns = Order::DEFAULT.only(choice.map(|index| &keys[index])).unwrap();
        let csv = orders().to_comma(&columns).unwrap();
        assert_eq!(fields(&csv), chosen(&whole_csv, &choice), "{columns:?}");
        let cells = orders().map(|order| columns.rows(&order).unwrap().remove(0));
        assert_eq!(cells[..], chosen(&whole_cells, &choice), "{columns:?}");
    }
}

#[test]
fn added_columns_stand_between_picked_ones() {
    let columns = Order::DEFAULT.add("Twice", |order| order.id * 2).add_row_number("No");
    let columns = columns.only(["buyer.address.code", "twice", "buyer.name", "no", "id"]);
    let file = orders().to_xlsx(columns).unwrap();
    assert_eq!(lines(&file, 0), ["Code|Twice|Name|No|Id", "150|2|Ada|1|1", "|4||2|2"]);
}

#[test]
fn neighbours_from_one_flattened_value_compute_it_once() {
    #[derive(Comma)]
    #[comma(columns(address() => { flatten }))]
    struct Lookup(AtomicU32);

    impl Lookup {
        fn address(&self) -> Address {
            Address { city: "Oslo", code: Some(self.0.fetch_add(1, Ordering::Relaxed)) }
        }
    }

    let lookups = [Lookup(AtomicU32::new(0))];
    let columns = Lookup::DEFAULT.only(["address.code", "address.city"]);
    assert_eq!(lookups.to_comma(columns).unwrap(), "Code,City\n0,Oslo\n");
    assert_eq!(lookups[0].0.load(Ordering::Relaxed), 1);
}
