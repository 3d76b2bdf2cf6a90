//! What a column's heading says about it.
//!
//! The words are a convenience: where they do not settle a column's role, a flag does.

use std::sync::LazyLock;

use foldhash::HashMap;
use itertools::Itertools;

use unicode_normalization::UnicodeNormalization;

use crate::input::spelling::{is_digits, tidy};
use crate::table::vocabulary::lexicon::place_word;
use crate::table::vocabulary::number::{decimal, labelled, ordinal, ordinal_word};
use crate::words::plural;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Who ranks: `Student`.
    Person,
    /// What is ranked: `School`.
    Place,
    /// Somebody's or something's name: `ID`.
    Label,
    /// A place in a list: `2nd choice`.
    Choice(u32),
    /// A number where low is good: `Rank`.
    Rank,
    /// A rank, a score or a name, as the cells may show: `Preference`.
    Preference,
    /// A number where high is good: `Score`.
    Score,
    Capacity,
    /// What somebody was given: `Assignment`.
    Outcome,
    /// Nothing to do with the market: `Timestamp`.
    Aside,
    /// An option of a form's question: `Rank the rooms [Attic]`.
    Option,
    Unknown,
}

/// In order of precedence: a `School rank` is a rank.
const VOCABULARY: &[(Role, &str)] = &[
    (
        Role::Aside,
        "timestamp time date email mail comment note remark reason why phone address age gender \
         total",
    ),
    (
        Role::Outcome,
        "outcome assignment assigned allocation allocated placement placed admitted matched match \
         result",
    ),
    (
        Role::Capacity,
        "capacity capacities seat places quota slot spots vacancies vacantes cupos kapazität \
         plätze capacité capaciteit plaatsen plazas capacidad posti vagas",
    ),
    (
        Role::Score,
        "score rating rate points utility puntaje punkte puntos punten punti stars sterne bewerte \
         bewerten bewertung notez évaluez valora califica valuta beoordeel",
    ),
    (
        Role::Rank,
        "rank ranking order position orden rang ordne ordnen sortiere reihenfolge rangfolge \
         classez classement ordena ordene ordina rangschik volgorde rangordna pořadí",
    ),
    (
        Role::Preference,
        "choice preference pref wish pick priority preferencia opción opcion choix voeu vœu \
         wunsch wahl keuze voorkeur scelta preferenza escolha opção préférence präferenz \
         priorität volba wybór",
    ),
    (
        Role::Person,
        "student agent applicant person pupil resident candidate participant doctor voter left \
         man men",
    ),
    (
        Role::Place,
        "school college object project room house hospital course program programme partner right \
         woman",
    ),
    (Role::Label, "name id code number nr"),
];

/// Words that say nothing of a column's role.
const FILLERS: &str = "the of your my full last given round max maximum upper e no";

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub text: String,
    pub role: Role,
    /// Whether it has only words of the vocabulary, and so is hardly the name of an option.
    pub is_plain: bool,
    words: Vec<String>,
    /// The question and the option, in a heading that has both.
    split: Option<(String, String)>,
}

impl Heading {
    pub fn new(cell: &str) -> Self {
        Self::of(tidy(cell), split_option(tidy(cell)))
    }

    /// `split` is the question and the option that `text` is made of.
    pub fn of(text: &str, split: Option<(&str, &str)>) -> Self {
        let (question, option) = split.unzip();
        let words = words(question.unwrap_or(text));
        let roles: Vec<_> = words.iter().filter_map(|word| role_of(word)).collect();
        let places: Vec<_> = words
            .iter()
            .filter_map(|word| word.parse().ok().or(ordinal_word(word)))
            .collect();
        let is_choice =
            roles.contains(&Role::Preference) || roles == [Role::Rank] || ordinal(text).is_some();
        let strongest = VOCABULARY
            .iter()
            .map(|&(role, _)| role)
            .find(|role| roles.contains(role));
        let role = match (option, strongest, &places[..]) {
            (Some(option), ..) => ordinal(option).map_or(Role::Option, Role::Choice),
            (_, Some(role @ (Role::Aside | Role::Outcome | Role::Score)), _) => role,
            (_, _, &[place]) if is_choice => Role::Choice(place),
            // `Student \ Project` heads students, and `Project of student` projects.
            (_, Some(Role::Person), _) if roles.first() == Some(&Role::Place) => Role::Place,
            (_, strongest, _) => strongest.unwrap_or(Role::Unknown),
        };
        let is_known =
            |word: &String| role_of(word).is_some() || is_in(FILLERS, word) || word == "first";
        let is_plain = match role {
            Role::Choice(_) | Role::Option => true,
            Role::Outcome => words.iter().all(|word| is_known(word) || is_digits(word)),
            _ => role != Role::Unknown && words.iter().all(is_known),
        };
        Self {
            text: text.to_owned(),
            role,
            is_plain,
            words,
            split: split.map(|(question, option)| (question.into(), option.into())),
        }
    }

    /// Whether the cell is surely a heading of something that a market is made of.
    pub fn names_a_role(&self) -> bool {
        self.is_plain && self.role != Role::Aside
    }

    pub fn mentions(&self, role: Role) -> bool {
        self.words.iter().any(|word| role_of(word) == Some(role))
    }

    pub fn has_only(&self, role: Role) -> bool {
        self.role == role && self.is_plain
    }

    pub fn is_email(&self) -> bool {
        self.words.iter().any(|word| is_in("email mail", word))
    }

    pub fn is_contact(&self) -> bool {
        self.is_email()
            || self
                .words
                .iter()
                .any(|word| is_in("phone telephone mobile", word))
    }

    pub fn has_noun(&self, noun: &str) -> bool {
        self.words
            .iter()
            .any(|word| word == noun || *word == plural(noun))
    }

    /// The form's question, of which this is one option.
    pub fn question(&self) -> Option<&str> {
        self.split.as_ref().map(|(question, _)| question.as_str())
    }

    /// The name of what a grid's column stands for.
    pub fn option(&self) -> &str {
        self.split.as_ref().map_or(&self.text, |(_, option)| option)
    }

    /// The stem and the number of a heading such as `School 3` or `3`.
    pub fn serial(&self) -> Option<(&[String], u32)> {
        let (number, stem) = self.words.split_last()?;
        Some((stem, number.parse().ok()?))
    }
}

/// The one number or word for a place in a text such as `2e choix` or `Zweitwunsch`, and the text's
/// other words.
pub(crate) fn place_in(text: &str) -> Option<(u32, Vec<String>)> {
    /// What follows a number or the stem of an ordinal, up to so many letters, is its ending.
    const LONGEST_ENDING: usize = 3;
    let is_ending =
        |word: &str| word.len() <= LONGEST_ENDING + 1 && word.chars().count() <= LONGEST_ENDING;
    let mut words = words(&text.nfkc().collect::<String>());
    if let Ok(position) = words.iter().positions(|word| is_digits(word)).exactly_one() {
        let place = words.remove(position).parse().ok()?;
        if words.get(position).is_some_and(|next| is_ending(next)) {
            words.remove(position);
        }
        return Some((place, words));
    }
    let (position, (place, rest)) = words
        .iter()
        .enumerate()
        .find_map(|(position, word)| Some((position, place_word(word)?)))?;
    let rest = (!is_ending(rest)).then(|| rest.to_owned());
    words.splice(position..=position, rest);
    Some((place, words))
}

/// The place in a cell that says so in words, such as `1. Choice` or `Erste Wahl`.
pub(crate) fn worded_place(cell: &str) -> Option<u32> {
    let is_about_order = |word: &String| {
        let role = role_of(word).or_else(|| role_of(word.strip_prefix('e')?));
        matches!(role, Some(Role::Preference | Role::Rank))
            || word.ends_with("志望")
            || word.ends_with("志愿")
    };
    ordinal(cell).or_else(|| {
        place_in(cell)
            .filter(|(_, words)| words.iter().any(is_about_order))
            .map(|(place, _)| place)
    })
}

fn split_option(text: &str) -> Option<(&str, &str)> {
    let (question, option) = text.strip_suffix(']')?.split_once('[')?;
    Some((question.trim_end(), tidy(option)))
}

/// Runs of letters and runs of digits, in lower case, without the `st` of `1st`.
fn words(text: &str) -> Vec<String> {
    const LONGEST: usize = 200;
    let runs = text
        .chars()
        .take(LONGEST)
        .chunk_by(|c| (c.is_alphabetic(), c.is_ascii_digit()));
    let words = runs
        .into_iter()
        .filter(|(kind, _)| kind.0 || kind.1)
        .map(|(_, run)| String::from_iter(run).to_lowercase());
    words
        .flat_map(split_compound)
        .filter(|word| !is_in("st nd rd th", word))
        .collect()
}

/// Parts `studentid` and `firstchoice`, whose capitals cannot be relied on.
fn split_compound(word: String) -> Vec<String> {
    let is_known =
        |part: &str| role_of(part).is_some() || ordinal_word(part).is_some() || part == "no";
    let mut parts = (2..word.len().min(12)).filter_map(|middle| word.split_at_checked(middle));
    match parts.find(|&(head, tail)| is_known(head) && is_known(tail)) {
        Some((head, tail)) if !is_known(&word) => vec![head.to_owned(), tail.to_owned()],
        _ => vec![word],
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn role_of(word: &str) -> Option<Role> {
    static ROLES: LazyLock<HashMap<&str, Role>> = LazyLock::new(|| {
        VOCABULARY
            .iter()
            .flat_map(|&(role, words)| words.split(' ').map(move |word| (word, role)))
            .collect()
    });
    ROLES
        .get(word)
        .or_else(|| ROLES.get(word.strip_suffix('s')?))
        .copied()
}

/// The number in a cell of a rank grid.
pub(crate) fn rank_in(cell: &str) -> Option<f64> {
    let in_words = || worded_place(cell).or_else(|| labelled(cell).map(|(number, _)| number));
    let lone_word = || {
        place_in(cell)
            .filter(|(_, others)| others.is_empty() && !cell.contains(char::is_numeric))
            .map(|it| it.0)
    };
    decimal(cell).or_else(|| in_words().or_else(lone_word).map(f64::from))
}
