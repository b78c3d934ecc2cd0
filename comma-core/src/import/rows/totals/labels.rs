//! The labels that Comma, Excel, LibreOffice and people give to totals.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::amount::has_caption;
use crate::import::ImportedCell;
use crate::import::rows::text_filter::{TextFilter, WordEnds};
use crate::import::walk::SheetRows;
use crate::reading::Row;
use crate::records::description::Total;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Word {
    /// It labels totals of any function, and little else.
    Total,
    /// It labels totals of any function, and is also a name or an everyday word.
    Sum,
    Function(Total),
    /// It is the name of a function, and of a person.
    Name(Total),
    /// A word such as "Grand" or "Sub", which makes the word beside it a sure label.
    Grand,
    /// It joins a label to the name of its group.
    Of,
}

/// The words in small letters, with a space between them.
const WORDS: [(Word, &str); 10] = [
    (
        Word::Total,
        "total totals subtotal subtotals grandtotal sum \
         summe gesamt gesamtbetrag gesamtsumme zwischensumme endsumme ergebnis gesamtergebnis teilergebnis insgesamt \
         totaux somme totales totais totale totali subtotale totaal eindtotaal subtotaal \
         totalt totalsumma delsumma totalsum hovedtotal yhteensä razem ogółem celkem součet \
         összesen összeg végösszeg toplam ukupno σύνολο итого итог всего підсумок разом المجموع الإجمالي \
         合計 合计 総計 总计 總計 小計 小计 集計 汇总 총합계 합계 소계",
    ),
    (
        Word::Sum,
        "result overall all alle alt tot jumlah σ median stdev suma soma somma som summa résultat resultado risultato resultaat resultat wynik \
         сумма результат 結果 结果 요약",
    ),
    (
        Word::Function(Total::Average),
        "average avg mean mittelwert gesamtmittelwert durchschnitt moyenne promedio media média \
         gemiddelde medel średnia среднее 平均值 平均 평균",
    ),
    (
        Word::Function(Total::Count),
        "count anzahl gesamtanzahl nombre cuenta recuento conteggio contagem aantal antal licznik \
         количество 個数 计数 개수",
    ),
    (Word::Function(Total::Min), "minimum mínimo minimo минимум 最小值 最小値"),
    (Word::Function(Total::Max), "maximum máximo максимум 最大值 最大値"),
    (Word::Name(Total::Min), "min mín"),
    (Word::Name(Total::Max), "max máx massimo"),
    (
        Word::Grand,
        "grand sub sous i général générale general geral generale complessivo końcowa \
         celkový genel общий",
    ),
    (Word::Of, "of for für von de du pour para per voor по"),
];

/// How surely a text is a label of totals, and not the name of a record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Confidence {
    /// "Total", "Grand Average", "Total 2026", or "East Total" below a record of East.
    Sure,
    /// "Total sales" or "Total Recall".
    Likely,
    /// "Average", "Result" or "Count Basie".
    Possible,
    /// "Max" or "Min".
    Name,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub(super) column: usize,
    pub(super) confidence: Confidence,
    /// The function that it names, if it names one.
    pub(super) function: Option<Total>,
    /// Whether it has the name of the group above it.
    pub(super) names_group: bool,
    /// Whether it is one such as "Grand Total", which stands in a sheet that has subtotals.
    pub(super) is_grand: bool,
}

pub(super) struct Labels {
    /// The words of the setting `totals_label`.
    own: Option<Vec<String>>,
    word_ends: WordEnds,
    text_filter: TextFilter,
}

impl Labels {
    pub(super) fn new(own: Option<&str>) -> Self {
        let own = own.map(words);
        let known = WORDS.iter().flat_map(|(_, words)| words.split(' '));
        let all = known.chain(own.iter().flatten().map(String::as_str));
        Self { word_ends: WordEnds::new(all.clone()), text_filter: TextFilter::new(all), own }
    }

    /// Whether `totals_label` was set to a text with no word, so that totals may have no label.
    pub(super) fn may_be_missing(&self) -> bool {
        self.own.as_ref().is_some_and(Vec::is_empty)
    }

    /// A label is a row's first text. It may also follow a cell that repeats the group's name.
    #[inline]
    pub(super) fn find(&self, rows: &SheetRows) -> Option<Label> {
        let SheetRows { row, row_above, .. } = rows;
        let label_at = |column, bytes| {
            let text = self.may_be_label(bytes).then(|| row.get(column).text())??;
            if has_caption(text) {
                return Some(self.beside_caption(rows));
            }
            self.read(text, column, row_above)
        };
        let (column, first) = row.first_cell_with_letters(0)?;
        if let Some(label) = label_at(column, first) {
            return Some(label);
        }
        // The first bytes nearly always differ, and comparing them needs no call.
        let above = row_above.bytes(column);
        if above.first() != first.first() || above != first {
            return None;
        }
        // The label is only likely: this may be a record whose second cell is a firm named Total.
        let (column, second) = row.first_cell_with_letters(column + 1)?;
        let label =
            label_at(column, second).filter(|label| label.confidence == Confidence::Sure)?;
        Some(Label { confidence: Confidence::Likely, ..label })
    }

    /// The label of a row whose first text is a total with its caption. That is a figure, so the label is
    /// the next text. With none, the caption itself makes it possible that the row is totals.
    #[cold]
    fn beside_caption(&self, rows: &SheetRows) -> Label {
        let is_label = |text: &str| text.contains(char::is_alphabetic) && !has_caption(text);
        let mut texts = rows.row.values().enumerate();
        let next = texts.find_map(|(column, value)| {
            Some((column, value.text().filter(|text| is_label(text))?))
        });
        next.and_then(|(column, text)| self.read(text, column, &rows.row_above)).unwrap_or(Label {
            column: rows.row.width(),
            confidence: if next.is_none() { Confidence::Likely } else { Confidence::Possible },
            function: None,
            names_group: false,
            is_grand: false,
        })
    }

    /// Whether a label has the name of this row's group, as a subtotal above its records has.
    pub(super) fn names_group_of(&self, label: &str, row: &Row) -> bool {
        self.read(label, 0, row).is_some_and(|label| label.names_group)
    }

    /// Whether the first or the last word of a text may be a label's.
    #[inline(always)]
    fn may_be_label(&self, text: &[u8]) -> bool {
        if self.word_ends.rule_out(text) {
            return false;
        }
        let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric();
        let (first, rest) = text.split_at(text.iter().take_while(is_in_word).count());
        if rest.is_empty() {
            return self.text_filter.may_have_word(first);
        }
        let last = &rest[rest.len() - rest.iter().rev().take_while(is_in_word).count()..];
        if first.is_empty() || last.is_empty() || !rest.is_ascii() {
            return self.may_be_label_in_any_script(&String::from_utf8_lossy(text));
        }
        self.text_filter.may_have_word(first) || self.text_filter.may_have_word(last)
    }

    fn may_be_label_in_any_script(&self, text: &str) -> bool {
        let mut words = text.split(is_between_words).filter(|word| !word.is_empty());
        let may_be_word =
            |word: &str| self.text_filter.may_have(word.as_bytes()) || word.contains(is_ideograph);
        words.next().is_some_and(may_be_word) || words.next_back().is_some_and(may_be_word)
    }

    #[cold]
    fn read(&self, text: &str, column: usize, row_above: &Row) -> Option<Label> {
        let words = words(text);
        let (kinds, rest) = self.split(&words)?;
        let is_cell_above = |value| self::words(&ImportedCell::of(value).shown()) == rest;
        let names_group = !rest.is_empty() && row_above.values().any(is_cell_above);
        let is_bare = !rest.iter().any(|word| word.contains(char::is_alphabetic));
        let has = |kind| kinds.contains(&kind);
        let is_name = kinds.iter().all(|kind| matches!(kind, Word::Name(_) | Word::Of));
        let confidence = if names_group || (is_bare && (has(Word::Total) || has(Word::Grand))) {
            Confidence::Sure
        } else if has(Word::Total) {
            Confidence::Likely
        } else if !is_name {
            Confidence::Possible
        } else if rest.is_empty() {
            Confidence::Name
        } else {
            return None;
        };
        let function = kinds.iter().find_map(|kind| match kind {
            Word::Function(function) | Word::Name(function) => Some(*function),
            _ => None,
        });
        Some(Label { column, confidence, function, names_group, is_grand: has(Word::Grand) })
    }

    /// Gives the kinds of the label's own words, at the start or the end, and the other words.
    fn split<'w>(&self, words: &'w [String]) -> Option<(Vec<Word>, &'w [String])> {
        if let Some(own) = self.own.as_deref().filter(|own| !own.is_empty())
            && let Some(rest) = words.strip_suffix(own).or(words.strip_prefix(own))
        {
            return Some((vec![Word::Total], rest));
        }
        let is_label =
            |kinds: &[Word]| kinds.iter().any(|kind| !matches!(kind, Word::Grand | Word::Of));
        let at_start = Vec::from_iter(words.iter().map_while(|word| kind_of(word)));
        let at_end = Vec::from_iter(words.iter().rev().map_while(|word| kind_of(word)));
        if is_label(&at_end) {
            let rest = &words[..words.len() - at_end.len()];
            Some((at_end, rest))
        } else {
            let rest = &words[at_start.len()..];
            is_label(&at_start).then_some((at_start, rest))
        }
    }
}

fn kind_of(word: &str) -> Option<Word> {
    static KINDS: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
        WORDS.iter().flat_map(|(kind, words)| words.split(' ').map(|word| (word, *kind))).collect()
    });
    KINDS.get(word).copied()
}

#[inline]
fn is_between_words(character: char) -> bool {
    !character.is_alphanumeric()
}

/// Whether the character is Chinese, Japanese or Korean.
#[inline]
fn is_ideograph(character: char) -> bool {
    character >= '\u{3000}'
}

/// The words in small letters. Chinese and Japanese put no space before a label, so it is cut off.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for word in text.split(is_between_words).filter(|word| !word.is_empty()) {
        let mut starts = word.char_indices().rev().take(3).map(|(at, _)| at).collect::<Vec<_>>();
        starts.reverse();
        let is_label =
            |&at: &usize| word[at..].starts_with(is_ideograph) && kind_of(&word[at..]).is_some();
        let (name, label) = word.split_at(starts.into_iter().find(is_label).unwrap_or(0));
        words.extend(
            [name, label].into_iter().filter(|part| !part.is_empty()).map(str::to_lowercase),
        );
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reading::Value;

    #[test]
    fn a_label_is_as_sure_as_its_words() {
        let labels = Labels::new(Some("All regions"));
        let mut above = Row::default();
        above.set(0, Value::Text("North-East"));
        above.set(1, Value::Text("東部"));
        for (confidence, texts) in [
            (
                Some(Confidence::Sure),
                "TOTAL:|Grand Sum|Sous-total|Total 2026|Итого|north east Result",
            ),
            (Some(Confidence::Sure), "Max North-East|東部合計|All regions|North-East all regions"),
            (Some(Confidence::Likely), "Total Recall|March Ergebnis"),
            (Some(Confidence::Possible), "Average|Count Basie|Soma"),
            (Some(Confidence::Name), "Max|min"),
            (None, "Max Weber|Totally|The total cost|Grand|Summer|regions"),
        ] {
            for text in texts.split('|') {
                let label =
                    labels.read(text, 0, &above).filter(|_| labels.may_be_label(text.as_bytes()));
                assert_eq!(label.map(|label| label.confidence), confidence, "{text}");
            }
        }
    }
}
