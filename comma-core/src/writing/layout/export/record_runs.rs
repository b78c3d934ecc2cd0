//! Finds the rows of records that lie between the subtotals of a sheet.

/// The first and the last row of each run of records from `top` to `bottom`.
///
/// Rows 1 to 7 with subtotals on rows 3 and 7 have the runs `(1, 2)` and `(4, 6)`.
pub(super) fn record_runs(mut top: u32, bottom: u32, subtotal_rows: &[u32]) -> Vec<(u32, u32)> {
    let mut runs = Vec::new();
    for &end in subtotal_rows.iter().chain(&[bottom + 1]) {
        if top < end {
            runs.push((top, end - 1));
        }
        top = end + 1;
    }
    runs
}
