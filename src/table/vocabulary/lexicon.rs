//! The few words that say which way a scale runs, in the languages that forms are most often
//! written in.
//!
//! They are evidence where the cells give none. Without them, the user is asked.

use itertools::Itertools;

/// How the words for the first five places begin.
const PLACES: [&str; 5] = [
    "first erst eerst premi prim först først ensimm prvn pierwsz перв 第一",
    "second zweit tweed deuxi segund andra anden andre toinen druh drug втор 第二",
    "third dritt derd troisi tercer terceir terz tredj kolma třet trzec трет 第三",
    "fourth viert vierd quatri cuart quart fjärd fjerd neljä čtvrt czwart четв 第四",
    "fifth fünft vijfd cinqui quint femt viide pát piąt пят 第五",
];

const REFUSALS: &str = "not never avoid veto unwanted dislike nicht nie kein pas jamais aucun niet geen \
     nooit nunca ningun não nenhum non nessun inte ikke не";
const BAD: &str = "no none nein nee nej worst least last low lowest poor bad hate deny reject unaccept \
     uninter schlecht wenig ungern slecht minst pire moins peor menos peggior pior sämst \
     nejhor najgor худш 最低 最悪 最差";
const BEST: &str = "best most first top highest liebst meiste liefst meilleur mejor miglior melhor bäst \
     bedst paras nejlep najlep лучш 最高 最良 最好";
const GOOD: &str =
    "very love like prefer favo yes accept sehr gern ja oui très préfér muy sí si sim molto";
const MIDDLING: &str = "maybe neutr perhaps ok vielleicht misschien peut quiz forse talvez";
const INDIFFERENT: &str = "any none egal peu indif indiff cualquier qualsiasi";
const CONDITIONS: &str = "if falls wenn si als indien se om";
const DISLIKES: &str = "least worst dislik avoid veto exclu unwant reject refus ungern wenigst ausschl ablehn minst \
     moins évit evit rechaz menos peor";
const UPPER_LIMITS: &str = "max maxi maxs limit size capac kapa höchst hoechst größe groesse grootte aantal anzahl \
     taille tamaño máx cupo enint plac plät plaz plaat seat spac";
const LOWER_LIMITS: &str = "min minim mindest minsize mín mínim vähin lower";
const BACKGROUND: &str = "year class grade group semester term cohort jahr jahrgang klasse stufe jaar klas groep année \
     classe niveau año curso grado anno";
const TOTALS: &str = "total sum summe summa suma somme soma som gesamt totaal celkem razem average mean count \
     итого 合計 合计";

fn words(text: &str) -> impl Iterator<Item = String> + Clone {
    text.split(|it: char| !it.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

/// A short entry is a whole word, and a longer one its beginning.
fn mentions(text: &str, list: &str) -> bool {
    const LONGEST_WHOLE: usize = 3;
    // The Swedish `inte` also begins `interested`.
    let is_stem = |known: &str| known.chars().count() > LONGEST_WHOLE && known != "inte";
    let fits =
        |word: &str, known: &str| word == known || (is_stem(known) && word.starts_with(known));
    words(text)
        .cartesian_product(list.split_whitespace())
        .any(|(word, known)| fits(&word, known))
}

/// The place that a word such as `second` or `Zweitwunsch` stands for, and the rest of the word.
pub(crate) fn place_word(word: &str) -> Option<(u32, &str)> {
    let rest = |stems: &str| stems.split(' ').find_map(|stem| word.strip_prefix(stem));
    (1..)
        .zip(PLACES)
        .find_map(|(place, stems)| Some((place, rest(stems)?)))
}

/// What a label says of whatever gets it, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tone {
    Good,
    Middling,
    Bad,
}

pub(crate) fn tone(label: &str) -> Option<Tone> {
    match (
        mentions(label, BEST),
        mentions(label, BAD) || mentions(label, REFUSALS),
    ) {
        (true, true) => None,
        (_, true) => Some(Tone::Bad),
        _ if mentions(label, MIDDLING) => Some(Tone::Middling),
        (is_best, _) => (is_best || mentions(label, GOOD)).then_some(Tone::Good),
    }
}

/// Whether a question asks what is not wanted. `If not available` asks for a second choice.
pub(crate) fn asks_for_unwanted(question: &str) -> bool {
    let whole =
        |list: &str| words(question).any(|word| list.split_whitespace().contains(&word.as_str()));
    (whole(REFUSALS) || whole("keinen keinesfalls")) && !whole(CONDITIONS)
}

/// The same on weaker evidence. `Least favourite` may also be the last of somebody's choices.
pub(crate) fn may_ask_for_unwanted(question: &str) -> bool {
    asks_for_unwanted(question) || mentions(question, DISLIKES)
}

pub(crate) fn speaks_of_upper_limit(heading: &str) -> bool {
    mentions(heading, UPPER_LIMITS)
}

pub(crate) fn speaks_of_lower_limit(heading: &str) -> bool {
    mentions(heading, LOWER_LIMITS)
}

/// Whether a heading asks something about the person, such as their year.
pub(crate) fn speaks_of_background(heading: &str) -> bool {
    words(heading).any(|word| BACKGROUND.split(' ').contains(&word.as_str()))
}

/// Whether an answer such as `No preference` may stand for none.
pub(crate) fn may_decline(answer: &str) -> bool {
    [REFUSALS, INDIFFERENT, "no sin sans"]
        .iter()
        .any(|list| mentions(answer, list))
}

pub(crate) fn is_total(name: &str) -> bool {
    words(name)
        .exactly_one()
        .is_ok_and(|word| TOTALS.split(' ').contains(&word.as_str()))
}
