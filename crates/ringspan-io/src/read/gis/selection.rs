//! Which of a file's layers is meant: by an option, or else by geometry and name.

use super::feature::Kind;
use super::layer::Layer;
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::choice::{Choice, Purpose};
use crate::read::table::columns::Heading;

use Purpose::{Area, Ducts, ExistingDucts, Hubs, Obstacles, Sites, Table};

/// The words that say what a layer of each kind is for, also with an `s`. An earlier line wins.
const WORDS: [(&[Kind], Purpose, &str); 7] = [
    (
        &[Kind::Points, Kind::Table],
        Hubs,
        "hub|depot|exchange|substation|pop|olt|headend|centraloffice|umspannwerk|umspannwerke",
    ),
    (&[Kind::Lines, Kind::Table], ExistingDucts, "existing|bestand|existant|existente"),
    (
        &[Kind::Polygons, Kind::Lines],
        Obstacles,
        "obstacle|exclusion|avoid|nogo|keepout|constraint|hindernis|hindernisse|sperrgebiet",
    ),
    (&[Kind::Lines, Kind::Table], Ducts, "duct|street|road|network|edge|trasse|trassen|strassen"),
    (&[Kind::Polygons], Area, "area|boundary|boundaries|border|extent|lease|gebiet"),
    (
        &[Kind::Points, Kind::Polygons, Kind::Table],
        Sites,
        "site|customer|premise|address|addresses|building|turbine|standort|standorte",
    ),
    (&[Kind::Table], Table, "matrix|cost|distance|cable|catalogue"),
];

impl Purpose {
    /// The kinds of layer that can serve, the best first.
    fn kinds(self) -> &'static [Kind] {
        match self {
            Sites | Hubs => &[Kind::Points, Kind::Polygons, Kind::Table],
            Ducts | ExistingDucts => &[Kind::Lines, Kind::Table],
            Area | Obstacles => &[Kind::Polygons, Kind::Lines],
            Table => &[Kind::Table, Kind::Points, Kind::Lines],
        }
    }

    /// What the layer's name says that it is for.
    pub fn of(layer: &Layer) -> Option<Self> {
        let heading = Heading::new(&layer.name);
        let mut words = heading.words().to_vec();
        words.extend(heading.words().windows(2).map(<[String]>::concat));
        let says = |list: &str| {
            let is_listed = |word: &str| list.split('|').any(|it| it == word);
            let mut bare =
                words.iter().map(|it| it.trim_end_matches(|it: char| it.is_ascii_digit()));
            bare.any(|word| is_listed(word) || word.strip_suffix('s').is_some_and(is_listed))
        };
        let fits = |kinds: &[Kind]| layer.kinds.iter().any(|kind| kinds.contains(kind));
        WORDS.iter().find(|(kinds, _, list)| fits(kinds) && says(list)).map(|line| line.1)
    }
}

/// Such as "`wells` (points), `roads` (lines)".
pub(in crate::read) fn listed<'a>(layers: impl IntoIterator<Item = &'a Layer<'a>>) -> String {
    const SHOWN: usize = 40;
    let describe = |layer: &Layer| {
        let kinds: Vec<_> = layer.kinds.iter().map(|kind| kind.name()).collect();
        format!("{} ({})", quoted(&layer.name), kinds.join(" and "))
    };
    let mut layers = layers.into_iter();
    let shown = layers.by_ref().take(SHOWN).map(describe).collect::<Vec<_>>().join(", ");
    match layers.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// At least one layer. Only polygons may come from several.
pub(in crate::read) fn choose<'a>(
    file: &str,
    layers: &'a [Layer<'a>],
    choice: Choice,
    remarks: &mut Remarks,
) -> Result<Vec<&'a Layer<'a>>, Error> {
    let Choice { purpose, option, .. } = choice;
    let takes_several = matches!(purpose, Area | Obstacles);
    let refuse = |why: &str| {
        let how = if takes_several { "one, or several between commas," } else { "one" };
        Error::in_file(file, format!("{why}; choose {how} with {option}: {}", listed(layers)))
    };
    match (layers, choice.wanted) {
        ([], _) => {
            return Err(Error::in_file(
                file,
                "it holds no layers of features; check what wrote it",
            ));
        }
        ([only], _) if !choice.is_binding() => return Ok(vec![only]),
        (_, Some(wanted)) => {
            let is_list = takes_several && named(layers, wanted).is_none();
            let names = if is_list { wanted.split(',').collect() } else { vec![wanted] };
            let find = |name| {
                named(layers, name)
                    .ok_or_else(|| refuse(&format!("there is no layer {}", quoted(name))))
            };
            return names.into_iter().map(find).collect();
        }
        _ => {}
    }
    let filled: Vec<_> = layers.iter().filter(|layer| !layer.is_empty()).collect();
    let those = |kind: &Kind, is_meant: &dyn Fn(Option<Purpose>) -> bool| -> Vec<&Layer> {
        let of_kind = filled.iter().copied().filter(|layer| layer.kinds.contains(kind));
        of_kind.filter(|layer| is_meant(Purpose::of(layer))).collect()
    };
    // A layer whose name says that it is for something else is the last resort.
    let is_free = |named: Option<Purpose>| match (purpose, named) {
        (Hubs, Some(Sites)) | (ExistingDucts, Some(Ducts)) => true,
        _ => named.is_none_or(|named| named == purpose),
    };
    let first = |is_meant: &dyn Fn(Option<Purpose>) -> bool| {
        purpose.kinds().iter().map(|kind| those(kind, is_meant)).find(|it| !it.is_empty())
    };
    let obstacles = those(&Kind::Polygons, &|named| named == Some(Obstacles));
    let only_obstacles = Some(obstacles.clone()).filter(|it| purpose == Area && !it.is_empty());
    let fitting = match takes_several {
        true => Some(those(&Kind::Polygons, &is_free)).filter(|it| !it.is_empty()),
        false => first(&is_free),
    };
    let fitting = fitting.or(only_obstacles).or_else(|| first(&|_| true));
    let fitting =
        fitting.ok_or_else(|| refuse(&format!("no layer holds {}", purpose.kinds()[0].name())))?;
    let is_named = |layer: &&Layer| Purpose::of(layer) == Some(purpose);
    let (by_name, others): (Vec<_>, Vec<_>) = fitting.iter().copied().partition(is_named);
    let mut chosen = if by_name.is_empty() { fitting } else { by_name };
    if chosen.len() > 1
        && !chosen.iter().all(|layer| takes_several && Purpose::of(layer) == Some(Obstacles))
    {
        return Err(refuse("several layers may be meant"));
    }
    if purpose == Obstacles && chosen.iter().all(is_named) && !others.is_empty() {
        remarks.warn(format!(
            "{file}: only the layers named as obstacles are avoided, and not {}; {option} takes \
             several names",
            listed(others)
        ));
    }
    if purpose == Area && Purpose::of(chosen[0]) != Some(Obstacles) {
        chosen.extend(obstacles);
    }
    Ok(chosen)
}

/// By its name as written or in any letter case, or else by its number from 1.
fn named<'a>(layers: &'a [Layer<'a>], wanted: &str) -> Option<&'a Layer<'a>> {
    let lower = wanted.trim().to_lowercase();
    let is_alike =
        |layer: &&Layer| layer.name.trim().to_lowercase() == lower.trim_end_matches(".shp");
    (layers.iter().find(|layer| layer.name == wanted).or_else(|| layers.iter().find(is_alike)))
        .or_else(|| layers.get(lower.parse::<usize>().ok()?.checked_sub(1)?))
}
