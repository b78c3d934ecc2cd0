//! Traits whose names are advice. None of it is public API, and no call of their methods compiles.
//!
//! For a method that it cannot find, the compiler names each trait that has one but is not in
//! scope. So a method that people expect is declared here, where it cannot clash with their own.
#![allow(missing_docs)]

/// Declares a trait whose method needs an argument of a trait that nothing implements. Whoever
/// imports it, as the compiler suggests, gets that trait's message.
macro_rules! hint {
    ($name:ident, $method:ident, $argument:ident, $message:literal) => {
        #[diagnostic::on_unimplemented(message = $message, label = "this call cannot work")]
        pub trait $argument {}

        pub trait $name {
            fn $method(&self, _: impl $argument) -> crate::base::error::Result<String> {
                unreachable!("the argument's trait has no implementation")
            }
        }
    };
}

hint!(CallToCommaInstead, to_csv, NoToCsv, "`to_csv` is called `to_comma`");
impl<R> CallToCommaInstead for [R] {}

hint!(CallToTextInstead, to_csv, NoExportToCsv, "an export has `to_text(Csv::new())`");
impl<T: ?Sized, S> CallToTextInstead for crate::writing::export::Export<'_, T, S> {}

#[cfg(feature = "import")]
hint!(CallReadOrRecordsInstead, deserialize, NoDeserialize, "an import has `read` and `records`");
#[cfg(feature = "import")]
impl CallReadOrRecordsInstead for crate::import::Import {}

#[cfg(not(feature = "xlsx"))]
hint!(TurnOnCargoFeatureXlsx, to_xlsx, NoXlsx, "`to_xlsx` needs comma-core's cargo feature `xlsx`");
#[cfg(not(feature = "xlsx"))]
impl<R> TurnOnCargoFeatureXlsx for [R] {}

#[cfg(not(feature = "ods"))]
hint!(TurnOnCargoFeatureOds, to_ods, NoOds, "`to_ods` needs comma-core's cargo feature `ods`");
#[cfg(not(feature = "ods"))]
impl<R> TurnOnCargoFeatureOds for [R] {}

#[cfg(not(feature = "xml"))]
hint!(TurnOnCargoFeatureXml, to_xml, NoXml, "`to_xml` needs comma-core's cargo feature `xml`");
#[cfg(not(feature = "xml"))]
impl<R> TurnOnCargoFeatureXml for [R] {}
