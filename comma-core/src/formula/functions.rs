//! What files call Excel's functions.

/// Functions since Excel 2007 that OpenDocument has under the same name.
#[cfg(feature = "xlsx")]
const NEWER_SHARED: &str = "ACOT ACOTH ARABIC BASE BITAND BITLSHIFT BITOR BITRSHIFT BITXOR COMBINA \
    COT COTH CSC CSCH DAYS DECIMAL GAMMA GAUSS IFNA IMCOSH IMCOT IMCSC IMCSCH IMSEC IMSECH IMSINH \
    IMTAN ISFORMULA ISOWEEKNUM MUNIT NUMBERVALUE PDURATION PERMUTATIONA PHI RRI SEC SECH SHEET \
    SHEETS UNICHAR UNICODE XOR";
/// Those that are Microsoft's own, besides most names with a dot.
const NEWER_MICROSOFT: &str = "AGGREGATE CONCAT ENCODEURL FILTERXML FORMULATEXT IFS MAXIFS MINIFS \
    SWITCH TEXTAFTER TEXTBEFORE TEXTJOIN WEBSERVICE XLOOKUP XMATCH";
const OLDER_WITH_DOT: &str = "ERROR.TYPE ECMA.CEILING ISO.CEILING NETWORKDAYS.INTL WORKDAY.INTL";

/// A function, by the name that people type.
pub(crate) struct Function<'f>(pub(crate) &'f str);

impl Function<'_> {
    fn is_in(&self, list: &str) -> bool {
        list.split(' ').any(|name| name.eq_ignore_ascii_case(self.0))
    }

    fn is_microsofts(&self) -> bool {
        let has_dot = self.0.contains('.') && !self.0.starts_with('_');
        (has_dot && !self.is_in(OLDER_WITH_DOT)) || self.is_in(NEWER_MICROSOFT)
    }

    /// XLSX stores newer functions with a prefix that people never see.
    #[cfg(feature = "xlsx")]
    pub(crate) fn xlsx_name(&self) -> String {
        if self.is_in(NEWER_SHARED) || self.is_microsofts() {
            format!("_xlfn.{}", self.0.to_ascii_uppercase())
        } else {
            self.0.into()
        }
    }

    #[cfg(feature = "ods")]
    pub(crate) fn ods_name(&self) -> String {
        let name = self.0.to_ascii_uppercase();
        match name.strip_prefix("_XLFN.").unwrap_or(&name) {
            "FORMULATEXT" => "FORMULA".into(),
            "SKEW.P" => "SKEWP".into(),
            // OpenFormula's functions of the first two names round negative numbers differently.
            name @ ("CEILING" | "FLOOR" | "NETWORKDAYS.INTL" | "WORKDAY.INTL") => {
                format!("COM.MICROSOFT.{name}")
            }
            name if Function(name).is_microsofts() => format!("COM.MICROSOFT.{name}"),
            name => name.into(),
        }
    }
}
