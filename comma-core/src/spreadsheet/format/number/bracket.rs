//! What a number format says in brackets, other than currencies and elapsed time.

/// The names of the first eight colours of the palette.
const COLOR_NAMES: [&str; 8] =
    ["black", "white", "red", "green", "blue", "yellow", "magenta", "cyan"];

/// The colours 1 to 56 of Excel's default palette (ECMA-376 part 1, 18.8.27).
const PALETTE: [u32; 56] = [
    0x000000, 0xFFFFFF, 0xFF0000, 0x00FF00, 0x0000FF, 0xFFFF00, 0xFF00FF, 0x00FFFF, 0x800000,
    0x008000, 0x000080, 0x808000, 0x800080, 0x008080, 0xC0C0C0, 0x808080, 0x9999FF, 0x993366,
    0xFFFFCC, 0xCCFFFF, 0x660066, 0xFF8080, 0x0066CC, 0xCCCCFF, 0x000080, 0xFF00FF, 0xFFFF00,
    0x00FFFF, 0x800080, 0x800000, 0x008080, 0x0000FF, 0x00CCFF, 0xCCFFFF, 0xCCFFCC, 0xFFFF99,
    0x99CCFF, 0xFF99CC, 0xCC99FF, 0xFFCC99, 0x3366FF, 0x33CCCC, 0x99CC00, 0xFFCC00, 0xFF9900,
    0xFF6600, 0x666699, 0x969696, 0x003366, 0x339966, 0x003300, 0x333300, 0x993300, 0x993366,
    0x333399, 0x333333,
];

/// The meaning of a `Piece::Bracket`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket<'t> {
    /// The colour of the text, as `0xRRGGBB`.
    Color(u32),
    /// The comparison that a number must pass, and what it is compared with.
    Condition(&'static str, f64),
    /// A language, as a Windows number such as `407` or as a tag such as `de-de`.
    Locale(&'t str),
    /// East Asian numerals, or the choice of a calendar by `B1` or `B2`.
    Regional,
}

impl<'t> Bracket<'t> {
    /// Reads lower-case text without its brackets. `None` is for what Excel does not know.
    pub(crate) fn parse(text: &'t str) -> Option<Self> {
        if let Some(index) = COLOR_NAMES.iter().position(|name| *name == text) {
            return Some(Self::Color(PALETTE[index]));
        }
        if let Some(number) = text.strip_prefix("color") {
            let index = number.trim().parse::<usize>().ok()?.checked_sub(1)?;
            return PALETTE.get(index).copied().map(Self::Color);
        }
        if let Some(locale) = text.strip_prefix("$-") {
            return Some(Self::Locale(locale));
        }
        if matches!(text, "dbnum1" | "dbnum2" | "dbnum3" | "dbnum4" | "b1" | "b2") {
            return Some(Self::Regional);
        }
        let comparisons = ["<=", ">=", "<>", "<", ">", "="];
        let comparison = comparisons.into_iter().find(|sign| text.starts_with(sign))?;
        let limit: f64 = text[comparison.len()..].trim().parse().ok()?;
        limit.is_finite().then_some(Self::Condition(comparison, limit))
    }
}
