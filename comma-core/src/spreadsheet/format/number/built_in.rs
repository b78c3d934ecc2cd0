//! The number formats that every workbook has without listing them.

/// The code that a number format has by its id alone (ECMA-376 part 1, 18.8.30). Those that differ
/// from country to country are given as in the United States, or else by their kind.
pub(crate) fn built_in(id: u32) -> &'static str {
    match id {
        0 => "General",
        2 => "0.00",
        3 => "#,##0",
        4 => "#,##0.00",
        5 | 37 | 41 | 42 => "#,##0 ;(#,##0)",
        6 | 38 => "#,##0 ;[Red](#,##0)",
        7 | 39 | 43 | 44 => "#,##0.00;(#,##0.00)",
        8 | 40 => "#,##0.00;[Red](#,##0.00)",
        9 => "0%",
        10 => "0.00%",
        11 => "0.00E+00",
        12 => "# ?/?",
        13 => "# ??/??",
        14 => "mm-dd-yy",
        15 => "d-mmm-yy",
        16 => "d-mmm",
        17 => "mmm-yy",
        18 => "h:mm AM/PM",
        19 => "h:mm:ss AM/PM",
        20 | 75 => "h:mm",
        21 | 32 | 33 | 76 => "h:mm:ss",
        22 | 77 => "m/d/yy h:mm",
        27..=31 | 34..=36 | 50..=58 | 71..=74 | 81 => "yyyy-mm-dd",
        45 | 78 => "mm:ss",
        46 | 79 => "[h]:mm:ss",
        47 | 80 => "mm:ss.0",
        48 => "##0.0E+0",
        49 => "@",
        _ => "0",
    }
}
