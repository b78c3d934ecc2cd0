//! The two seeded workloads.

use chrono::{Days, NaiveDate, NaiveDateTime};
use comma_core::prelude::*;
use fastrand::Rng;
use serde::Serialize;

/// A value as a peer's hand-written code sees it.
pub enum Field<'a> {
    Empty,
    Text(&'a str),
    Integer(i64),
    Float(f64),
    Date(NaiveDate),
    DateTime(NaiveDateTime),
}

pub trait Workload: Clone + Comma + Serialize {
    /// The keys of the integer and the float that the formatted sheet gives number formats.
    const FORMATTED_KEYS: [&str; 2];

    fn generate(random: &mut Rng, index: u32) -> Self;

    /// Whether the formatted sheet highlights this record's row.
    fn stands_out(&self) -> bool;

    /// It inlines into each peer's loop, so it costs them what naming each field would.
    fn visit(&self, field: impl FnMut(Field<'_>));
}

#[derive(Clone, Comma, Serialize)]
pub struct TextHeavy {
    id: u32,
    first_name: String,
    last_name: String,
    email: String,
    note: Option<String>,
    status: Status,
    quantity: u32,
    amount: f64,
    joined_on: NaiveDate,
    last_seen_at: Option<NaiveDateTime>,
}

#[derive(Clone, Copy, ToCell, Serialize)]
enum Status {
    Active,
    Pending,
    Suspended,
    Closed,
}

const SYLLABLES: [&str; 24] = [
    "an", "ber", "ca", "del", "en", "fi", "gor", "ha", "is", "jo", "kel", "li", "mar", "no", "ol",
    "pe", "ra", "son", "ta", "ul", "vi", "wen", "ya", "zo",
];
const WORDS: &str = "the order was sent to a new address after customer called about late delivery \
    and asked for refund of shipping cost please check invoice before next payment is due on \
    account with manager approval pending review from support team";

fn name(random: &mut Rng, syllables: usize) -> String {
    let name: String = (0..syllables).map(|_| SYLLABLES[random.usize(..SYLLABLES.len())]).collect();
    name[..1].to_uppercase() + &name[1..]
}

/// 10 to 120 characters; one in ten needs quotes.
fn note(random: &mut Rng) -> String {
    let (words, length) = (Vec::from_iter(WORDS.split(' ')), random.usize(10..=120));
    let mut note = String::from(if random.u8(..10) == 0 { "re: \"x\", " } else { "" });
    while note.len() < length {
        note.extend([words[random.usize(..words.len())], " "]);
    }
    note.truncate(length - 1);
    note + "."
}

impl Workload for TextHeavy {
    const FORMATTED_KEYS: [&str; 2] = ["quantity", "amount"];

    fn stands_out(&self) -> bool {
        self.amount >= 9000.0
    }

    fn generate(random: &mut Rng, index: u32) -> Self {
        let (first_name, last_name) = (name(random, 2), name(random, 3));
        let day = |random: &mut Rng| NaiveDate::default() + Days::new(random.u64(16_000..20_000));
        let moment = |random: &mut Rng| {
            day(random).and_hms_opt(random.u32(..24), random.u32(..60), random.u32(..60))
        };
        Self {
            id: index + 1,
            email: format!("{first_name}.{last_name}{index}@example.com").to_lowercase(),
            first_name,
            last_name,
            note: (random.u8(..10) < 7).then(|| note(random)),
            status: [Status::Active, Status::Pending, Status::Suspended, Status::Closed]
                [random.usize(..4)],
            quantity: random.u32(1..500),
            amount: f64::from(random.u32(..1_000_000)) / 100.0,
            joined_on: day(random),
            last_seen_at: moment(random).filter(|_| random.u8(..10) < 8),
        }
    }

    #[inline(always)]
    fn visit(&self, mut field: impl FnMut(Field<'_>)) {
        field(Field::Integer(self.id.into()));
        field(Field::Text(&self.first_name));
        field(Field::Text(&self.last_name));
        field(Field::Text(&self.email));
        field(self.note.as_deref().map_or(Field::Empty, Field::Text));
        field(Field::Text(["Active", "Pending", "Suspended", "Closed"][self.status as usize]));
        field(Field::Integer(self.quantity.into()));
        field(Field::Float(self.amount));
        field(Field::Date(self.joined_on));
        field(self.last_seen_at.map_or(Field::Empty, Field::DateTime));
    }
}

/// Shaped like a table of flights.
#[derive(Clone, Comma, Serialize)]
pub struct NumberHeavy {
    year: u16,
    month: u8,
    day: u8,
    departure: Option<u16>,
    scheduled: u16,
    departure_delay: Option<i16>,
    arrival: Option<u16>,
    arrival_delay: Option<i16>,
    carrier: &'static str,
    flight: u16,
    origin: &'static str,
    destination: &'static str,
    air_time: Option<u16>,
    distance: u16,
    load_factor: f64,
}

impl Workload for NumberHeavy {
    const FORMATTED_KEYS: [&str; 2] = ["distance", "load_factor"];

    fn stands_out(&self) -> bool {
        self.arrival_delay.is_some_and(|delay| delay >= 78)
    }

    fn generate(random: &mut Rng, index: u32) -> Self {
        const AIRPORTS: [&str; 12] =
            ["AMS", "BCN", "CDG", "DUB", "FRA", "HEL", "LHR", "LIS", "MAD", "OSL", "VIE", "ZRH"];
        let flew = random.u8(..100) >= 3;
        Self {
            year: 2024,
            month: (index / 28_000 % 12 + 1) as u8,
            day: (index / 1000 % 28 + 1) as u8,
            departure: flew.then(|| random.u16(..2400)),
            scheduled: random.u16(..480) * 5,
            departure_delay: flew.then(|| random.i16(-15..90)),
            arrival: flew.then(|| random.u16(..2400)),
            arrival_delay: flew.then(|| random.i16(-30..90)),
            carrier: ["AF", "AY", "BA", "EI", "IB", "KL", "LH", "SK"][random.usize(..8)],
            flight: random.u16(1..5000),
            origin: AIRPORTS[random.usize(..3)],
            destination: AIRPORTS[random.usize(..12)],
            air_time: flew.then(|| random.u16(30..400)),
            distance: random.u16(100..3000),
            load_factor: f64::from(random.u16(300..=1000)) / 1000.0,
        }
    }

    #[inline(always)]
    fn visit(&self, mut field: impl FnMut(Field<'_>)) {
        fn integer(value: Option<impl Into<i64>>) -> Field<'static> {
            value.map_or(Field::Empty, |value| Field::Integer(value.into()))
        }
        field(integer(Some(self.year)));
        field(integer(Some(self.month)));
        field(integer(Some(self.day)));
        field(integer(self.departure));
        field(integer(Some(self.scheduled)));
        field(integer(self.departure_delay));
        field(integer(self.arrival));
        field(integer(self.arrival_delay));
        field(Field::Text(self.carrier));
        field(integer(Some(self.flight)));
        field(Field::Text(self.origin));
        field(Field::Text(self.destination));
        field(integer(self.air_time));
        field(integer(Some(self.distance)));
        field(Field::Float(self.load_factor));
    }
}
