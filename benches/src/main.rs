//! Times each writer in a process of its own, taking turns, and prints Markdown tables.

mod build;
mod edits;
mod import;
mod nested;
mod workloads;
mod writers;

use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use workloads::{NumberHeavy, TextHeavy, Workload};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 5;
const WORKLOADS: [&str; 2] = ["text-heavy", "number-heavy"];
const XLSX_BASELINE: &str = "rust_xlsxwriter, default";
const OURS: &[&str] =
    &["Csv::new()", "Xlsx::new()", "Xlsx::new().threads(2)", "Xlsx::fast()", "Ods::new()"];

/// The name, the rows, and the writers, of which the first is the baseline.
const TABLES: &[(&str, u32, &[&str])] = &[
    ("csv", 1_000_000, &["csv with serde", "simd-csv", "Csv::new()"]),
    (
        "shaped",
        1_000_000,
        &["Csv::new()", "Csv::new(), columns left out", "Csv::new(), columns reversed"],
    ),
    ("json", 1_000_000, &["serde_json", "Json::lines()"]),
    (
        "xlsx",
        200_000,
        &[
            XLSX_BASELINE,
            "rust_xlsxwriter, tuned",
            "excel-rs",
            "Xlsx::new()",
            "Xlsx::fast()",
            "Xlsx::fast().threads(2)",
        ],
    ),
    ("formatted", 200_000, &["Xlsx::new()", "Xlsx::new(), formatted"]),
    ("formatted", 200_000, &["Ods::new()", "Ods::new(), formatted"]),
    ("ods", 200_000, &["spreadsheet-ods", "Ods::new()"]),
    ("small", 10, &[XLSX_BASELINE, "Xlsx::new()"]),
    ("memory", 100_000, OURS),
    ("memory", 1_000_000, OURS),
    ("template", 500_000, &["Xlsx::new()", "Template::fill", "Template::insert"]),
];

fn main() -> Outcome {
    let arguments = Vec::from_iter(env::args().skip(1));
    if let [flag, workload, rows, writer] = &arguments[..]
        && flag == "--one"
    {
        return match workload.as_str() {
            "text-heavy" => measure::<TextHeavy>(rows.parse()?, writer),
            _ => measure::<NumberHeavy>(rows.parse()?, writer),
        };
    }
    let is_chosen =
        |name: &str| arguments.is_empty() || arguments.iter().any(|chosen| chosen == name);
    for &(name, rows, writers) in TABLES.iter().filter(|(name, ..)| is_chosen(name)) {
        let rounds = if name == "memory" { 1 } else { ROUNDS };
        WORKLOADS.iter().try_for_each(|workload| compare(workload, rows, writers, rounds))?;
    }
    if is_chosen("template") {
        edits::report()?;
    }
    if is_chosen("import") {
        import::report()?;
    }
    if is_chosen("json") {
        nested::report()?;
    }
    if is_chosen("build") { build::report() } else { Ok(()) }
}

fn compare(workload: &str, rows: u32, writers: &[&str], rounds: usize) -> Outcome {
    let mut runs = vec![Vec::new(); writers.len()];
    for _ in 0..rounds {
        for (writer, runs) in writers.iter().zip(&mut runs) {
            runs.push(run(workload, rows, writer)?);
        }
    }
    // Whatever else the machine does can only add time.
    let fastest = Vec::from_iter(runs.into_iter().map(|mut runs: Vec<[f64; 3]>| {
        runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        runs[0]
    }));
    println!("\n| {workload}, {rows} rows | ms | speed | MB | size | extra memory, MB |");
    println!("|---|--:|--:|--:|--:|--:|");
    for (writer, [seconds, bytes, memory]) in writers.iter().zip(&fastest) {
        let (speed, size) = (fastest[0][0] / seconds, bytes / fastest[0][1]);
        let (ms, megabytes, memory) = (seconds * 1e3, bytes / 1e6, memory / 1e6);
        println!(
            "| {writer} | {ms:.2} | {speed:.2}x | {megabytes:.2} | {size:.2}x | {memory:.1} |"
        );
    }
    Ok(())
}

/// Seconds, bytes written, and bytes of extra memory.
fn run(workload: &str, rows: u32, writer: &str) -> Outcome<[f64; 3]> {
    let mut program = env::current_exe()?.into_os_string();
    program.push(if writer.ends_with("tuned") { "-tuned-peer" } else { "" });
    let output =
        Command::new(program).args(["--one", workload, &rows.to_string(), writer]).output()?;
    let text = String::from_utf8(output.stdout)?;
    let figures = text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    figures.try_into().map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

fn measure<W: Workload>(rows: u32, writer: &str) -> Outcome {
    let mut random = fastrand::Rng::with_seed(7);
    let generated = Vec::from_iter((0..rows).map(|index| W::generate(&mut random, index)));
    // A copy has its strings in the order of the records, as rows read from a database do.
    let records = generated.clone();
    let repeats = if rows < 1000 { 200 } else { 1 };
    // Resets the peak, so that the records do not count.
    fs::write("/proc/self/clear_refs", "5")?;
    let (before, start, mut bytes) = (peak_memory()?, Instant::now(), 0);
    for _ in 0..repeats {
        let mut out = writers::Counter::default();
        writers::write(writer, &records, &mut out)?;
        bytes = out.length;
    }
    let seconds = start.elapsed().as_secs_f64() / f64::from(repeats);
    println!("{seconds} {bytes} {}", peak_memory()?.saturating_sub(before));
    Ok(())
}

fn peak_memory() -> Outcome<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
    Ok(line.trim_end_matches("kB").trim().parse::<u64>()? * 1024)
}
