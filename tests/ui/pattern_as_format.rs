use comma_core::{Date, DateTime, Time, prelude::*};

#[derive(Comma)]
struct Loan {
    #[comma(format = "%Y-%m-%d")]
    due: Date,
    #[comma(format = "%-H:%M")]
    opens: Time,
    #[comma(format = "%F %T")]
    lent: DateTime,
    #[comma(format = "0.0%")]
    fee: f64,
}

fn main() {}
