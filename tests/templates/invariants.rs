//! In generated templates that LibreOffice calculates, a formula that reads no record has the same
//! result for any count of records, and a sum over a list equals the sum of its records.

use crate::samples::generated::Dice;
use crate::samples::saved;
use crate::samples::sketch::*;
use crate::support::*;
use comma_core::Template;

const RATE: f64 = 3.0;

fn cell(row: u32, column: u32) -> String {
    format!("{}{row}", char::from(b'A' + column as u8))
}

#[derive(Clone, Copy)]
enum Probe {
    Fixed(f64),
    /// The sum over the records of a list of what a function gives for their units and amount.
    Sum(usize, fn(f64, f64) -> f64),
    /// 1 if a list has records, as its shares add up to.
    Whole(usize),
}

#[derive(Default)]
struct Plan {
    entries: Vec<String>,
    probes: Vec<Probe>,
    list_count: usize,
}

impl Plan {
    /// The sheet `T` has each probe's formula in its first column.
    fn probe(&mut self, formula: String, probe: Probe) {
        self.probes.push(probe);
        self.entries.push(format!("T!A{} ={formula}", self.probes.len()));
    }

    /// Adds a list whose record starts in a cell, and gives the column after its last.
    fn list(&mut self, dice: &mut Dice, row: u32, left: u32, height: u32) -> u32 {
        let list = self.list_count;
        self.list_count += 1;
        let wide = dice.below(2);
        let [kind, units, amount] = [0, 1 + wide, 2 + wide].map(|across| cell(row, left + across));
        let bottom = row + height - 1;
        let total = cell(bottom + 1, left + 2 + wide);
        let merge = if wide + height > 1 {
            format!(":{}", cell(bottom, left + wide))
        } else {
            String::new()
        };
        self.entries.push(format!(
            "{} Kind{}|Units|Amount",
            cell(row - 1, left),
            "|".repeat(wide as usize)
        ));
        self.entries.push(format!("{kind}{merge} {{{{l{list}.kind}}}}"));
        self.entries.push(format!("{units} {{{{l{list}.units}}}}|{{{{l{list}.amount}}}}"));
        self.entries.push(format!("{total} =SUM({amount})"));
        self.entries.push(format!("{} =SUM({amount}:{amount})", cell(row - 2, left + 2 + wide)));
        self.entries.push(format!("@Amounts{list} =S!${}${row}", &amount[..1]));
        let amounts = Probe::Sum(list, |_, amount| amount);
        self.probe(format!("S!{total}"), amounts);
        self.probe(format!("S!{}", cell(row - 2, left + 2 + wide)), amounts);
        self.probe(format!("SUM(Amounts{list})"), amounts);
        self.probe(
            format!("SUMPRODUCT(S!{units}*S!{amount})"),
            Probe::Sum(list, |units, amount| units * amount),
        );
        let mut column = left + 3 + wide;
        for _ in 0..dice.below(3) {
            let (content, probe) = match dice.below(6) {
                0 => (format!("={amount}*B1"), Probe::Sum(list, |_, amount| amount * RATE)),
                1 => (
                    format!("={amount}*Rate/{units}"),
                    Probe::Sum(list, |units, amount| amount * RATE / units),
                ),
                2 => (format!("={amount}/{total}"), Probe::Whole(list)),
                3 => (
                    format!("=VLOOKUP({kind},T!D1:E2,2,0)"),
                    Probe::Sum(list, |units, _| 2.0 - units % 2.0),
                ),
                4 => ("=ROW()*0+1".into(), Probe::Sum(list, |_, _| 1.0)),
                _ => ("5".into(), Probe::Sum(list, |_, _| 5.0)),
            };
            self.entries.push(format!(
                "{} More; {} {content}",
                cell(row - 1, column),
                cell(row, column)
            ));
            self.probe(format!("SUM(S!{})", cell(row, column)), probe);
            column += 1;
        }
        column
    }

    /// A side panel of two numbers and their sum.
    fn panel(&mut self, top: u32, column: u32) {
        let [first, second, sum] = [0, 1, 2].map(|down| cell(top + down, column));
        self.entries.push(format!("{first} 500; {second} 80; {sum} =SUM({first}:{second})"));
        self.entries.push(format!("@Fee_{column} =S!${}${}", &second[..1], top + 1));
        self.probe(format!("S!{sum}"), Probe::Fixed(580.0));
        self.probe(format!("Fee_{column}*2"), Probe::Fixed(160.0));
    }

    fn new(dice: &mut Dice) -> Self {
        let mut plan = Self::default();
        plan.entries.push(format!("A1 Rate|{RATE}; @Rate =S!$B$1; T!D1 x|1; T!D2 y|2"));
        let (row, height, left) = (5, 1 + dice.below(4) / 3, dice.below(2) * 2);
        if left > 0 {
            plan.panel(row - dice.below(3), 0);
        }
        let mut right = plan.list(dice, row, left, height);
        if dice.below(2) == 0 {
            let gap = dice.below(2);
            right = plan.list(dice, row, right + gap, height);
        }
        plan.panel(row - dice.below(3), right + 1);
        let amount = plan
            .entries
            .iter()
            .find_map(|entry| entry.strip_prefix("@Amounts0 ="))
            .unwrap()
            .replace('$', "");
        plan.entries.push(format!("{} =SUM({amount})", cell(row, right + 3)));
        plan.probe(
            format!("SUM(S!{}:{})", cell(row - 1, right + 3), cell(row + height, right + 3)),
            Probe::Sum(0, |_, amount| amount),
        );
        if dice.below(2) == 0 {
            let left = dice.below(3);
            plan.list(dice, row + height + 4, left, 1);
        }
        plan
    }

    fn expected(&self, counts: &[usize]) -> Vec<f64> {
        let value = |probe: &Probe| match *probe {
            Probe::Fixed(value) => value,
            Probe::Sum(list, of) => RECORDS[..counts[list]]
                .iter()
                .map(|&(_, units, amount)| of(units.into(), amount.into()))
                .sum(),
            Probe::Whole(list) => counts[list].min(1) as f64,
        };
        self.probes.iter().map(value).collect()
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn every_sum_is_right_for_none_one_and_many_records() {
    let rounds = std::env::var("ROUNDS").map_or(40, |rounds| rounds.parse().unwrap());
    let mut dice = Dice(23);
    let mut cases = Vec::new();
    for _ in 0..rounds {
        let plan = Plan::new(&mut dice);
        let entries = plan.entries.join("; ");
        for first_count in [0, 1, 4] {
            let mut counts = Vec::from_iter((0..plan.list_count).map(|_| dice.below(6) as usize));
            counts[0] = first_count;
            let mut book: Template = sketch(&entries);
            let start = dice.below(3) as usize;
            for list in (start..start + counts.len()).map(|list| list % counts.len()) {
                book.bind_rows(&format!("l{list}"), records(counts[list]))
                    .unwrap_or_else(|error| panic!("{entries}: {error}"));
            }
            cases.push((
                format!("{counts:?} from {start}: {entries}"),
                plan.expected(&counts),
                saved(&book),
            ));
        }
    }
    for cases in cases.chunks(200) {
        let shown = office::opened(&Vec::from_iter(cases.iter().map(|(.., file)| file)));
        for ((name, expected, _), sheets) in cases.iter().zip(shown) {
            for (number, (row, expected)) in (1..).zip(sheets[1].iter().zip(expected)) {
                let is_right =
                    row[0].parse().is_ok_and(|found: f64| (found - expected).abs() < 1e-6);
                assert!(is_right, "T!A{number} is {}, not {expected}, for {name}", row[0]);
            }
            assert!(sheets[1].len() >= expected.len());
        }
    }
}
