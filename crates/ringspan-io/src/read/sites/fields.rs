//! Which column of a table of sites holds what.

use super::angle_columns::AngleColumns;
use crate::error::quoted;
use crate::read::angle::Axis;
use crate::read::table::columns::{Columns, Field, Heading};
use crate::read::table::names::SiteFields;
use crate::read::table::{Table, names, numbers};
use crate::{Error, ReadOptions};

/// Where a table keeps positions.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coordinates {
    Degrees { lat: AngleColumns, lon: AngleColumns },
    Plane { x: usize, y: usize },
    Points(usize),
}

impl Coordinates {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Degrees { lat, lon } => [lat.degrees, lon.degrees]
                .into_iter()
                .chain(lat.parts())
                .chain(lon.parts())
                .collect(),
            Self::Plane { x, y } => vec![x, y],
            Self::Points(column) => vec![column],
        }
    }
}

/// Which column holds what.
pub(super) struct Layout {
    pub id: Option<usize>,
    pub coordinates: Option<Coordinates>,
    pub demand: Option<usize>,
    pub role: Option<usize>,
    pub max_groups: Option<usize>,
    pub unused: Vec<usize>,
}

impl Layout {
    /// `geometry` is the column in which a GIS format gave its points.
    pub fn find(
        table: &Table,
        geometry: Option<usize>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let fields = SiteFields::new(options);
        let mut columns = Columns::new(table, &fields.all())?;
        geometry.inspect(|&column| columns.mark_taken(column));
        let coordinates = find_coordinates(table, &columns, &fields, geometry, options)?;
        coordinates
            .into_iter()
            .flat_map(Coordinates::columns)
            .for_each(|column| columns.mark_taken(column));
        let mut id = columns.take(&fields.id)?;
        // GIS programs write a name column whether or not anyone filled it in.
        if fields.id.given.is_none() && id.is_some_and(|id| table.column(id).all(str::is_empty)) {
            id = columns
                .take(&fields.id)?
                .filter(|&id| table.column(id).any(|cell| !cell.is_empty()));
        }
        let max_groups = columns.take(&fields.max_groups)?;
        let demand = columns.take(&fields.demand)?;
        let role = find_role(table, &columns, &fields.role)?;
        role.inspect(|&column| columns.mark_taken(column));

        let holds_numbers =
            |&(column, _): &(usize, &Heading)| table.column(column).take(100).any(numbers::is_one);
        if demand.is_none()
            && columns.free().filter(holds_numbers).any(|(_, heading)| heading.resembles("demand"))
        {
            columns.refuse_misspelt(&fields.demand, "demand")?;
        }
        if max_groups.is_none() {
            columns.refuse_misspelt(&fields.max_groups, "maxgroups")?;
        }
        if coordinates.is_none() && !options.has_cost_file() {
            columns.refuse_misspelt(&fields.lat, "latitude")?;
            columns.refuse_misspelt(&fields.lon, "longitude")?;
            return Err(no_coordinates(table));
        }
        let unused = columns.free().map(|(column, _)| column).collect();
        Ok(Self { id, coordinates, demand, role, max_groups, unused })
    }
}

fn find_coordinates(
    table: &Table,
    columns: &Columns,
    fields: &SiteFields,
    geometry: Option<usize>,
    options: &ReadOptions,
) -> Result<Option<Coordinates>, Error> {
    let pair = |columns: &Columns, first: &Field, second: &Field| {
        let (one, other) = (columns.find(first)?, columns.find(second)?);
        let is_asked_for =
            first.given.is_some() && one.is_some() || second.given.is_some() && other.is_some();
        match one.zip(other).filter(|(one, other)| one != other) {
            None if is_asked_for => {
                let message = format!(
                    "{} and {} go together; give both, as two columns",
                    first.option, second.option
                );
                Err(Error::in_file(&table.name, message))
            }
            found => Ok(found),
        }
    };
    let degrees = || {
        // `Lat Minutes` says latitude as much as `Lat Degrees` does.
        let mut whole = columns.clone();
        for (field, axis) in [(&fields.lat, Axis::Latitude), (&fields.lon, Axis::Longitude)] {
            let named = columns.free().filter(|(_, heading)| field.rank(heading).is_some());
            // Many more than any table has would take quadratic time.
            for (column, _) in named.take(20) {
                AngleColumns::find(table, column, axis).parts().for_each(|it| whole.mark_taken(it));
            }
        }
        Ok(pair(&whole, &fields.lat, &fields.lon)?.map(|(lat, lon)| Coordinates::Degrees {
            lat: AngleColumns::find(table, lat, Axis::Latitude),
            lon: AngleColumns::find(table, lon, Axis::Longitude),
        }))
    };
    let plane =
        || Ok(pair(columns, &fields.x, &fields.y)?.map(|(x, y)| Coordinates::Plane { x, y }));
    let points = || {
        let is_named = fields.point.given.is_some();
        let holds_points =
            |&column: &usize| is_named || table.column(column).take(100).any(super::points::is_one);
        let by_name = columns.find(&fields.point)?.filter(holds_points);
        let holds_wkt = |&column: &usize| table.column(column).take(10).any(super::points::is_wkt);
        let by_content =
            || columns.free().map(|(column, _)| column).find(holds_wkt).filter(|_| !is_named);
        Ok(by_name.or_else(by_content).map(Coordinates::Points))
    };
    // Beside x and y, `Breite` is as likely to be a width.
    let says_width = columns.free().any(|(_, heading)| heading.is("breite"));
    let own = || Ok(geometry.map(Coordinates::Points));
    type Finder<'a> = &'a dyn Fn() -> Result<Option<Coordinates>, Error>;
    // What the user names comes first, and `--crs` speaks of x and y.
    let finders: [(bool, Finder); 8] = [
        (fields.lat.given.or(fields.lon.given).is_some(), &degrees),
        (fields.x.given.or(fields.y.given).is_some(), &plane),
        (fields.point.given.is_some(), &points),
        (true, &own),
        (options.crs.is_some() || says_width, &plane),
        (true, &degrees),
        (true, &plane),
        (true, &points),
    ];
    finders.iter().filter(|finder| finder.0).find_map(|finder| finder.1().transpose()).transpose()
}

fn find_role(table: &Table, columns: &Columns, field: &Field) -> Result<Option<usize>, Error> {
    let is_flags =
        |column: usize| table.column(column).all(|cell| flag(cell).is_some() || is_hub_word(cell));
    let is_fit = |&column: &usize| {
        field.given.is_some()
            || !Heading::new(&table.headings[column]).is(names::HUB_FLAG)
            || is_flags(column)
    };
    let vague = columns.free().filter(|(_, heading)| {
        field.given.is_none() && (heading.is(names::VAGUE_ROLE) || heading.resembles("role"))
    });
    let names_a_hub = |&column: &usize| table.column(column).any(is_hub_word);
    Ok(columns
        .find(field)?
        .filter(is_fit)
        .or_else(|| vague.map(|(column, _)| column).find(names_a_hub)))
}

/// Words such as `substation` and `exchange` are missing because they name sites as often as hubs.
pub(crate) fn is_hub_word(cell: &str) -> bool {
    ["hub", "hubs", "depot", "root"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(crate) fn is_site_word(cell: &str) -> bool {
    let words = ["site", "sites", "customer", "client", "node", "terminal", "gateway"];
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A yes or a no.
pub(super) fn flag(cell: &str) -> Option<bool> {
    let is_in = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let yes = is_in(&["1", "1.0", "true", "yes", "y", "x", "t", "ja", "wahr", "oui", "vrai"]);
    (yes || is_in(&["", "0", "0.0", "false", "no", "n", "f", "-", "nein", "falsch", "non", "faux"]))
        .then_some(yes)
}

fn no_coordinates(table: &Table) -> Error {
    let is_data = table.headings.iter().filter(|heading| numbers::is_one(heading)).count() > 1;
    let message = if is_data {
        format!(
            "the first row, which starts with {}, holds numbers and no headings; add a row such as \
             `id,x,y,demand` or `id,lat,lon,demand` above it, or give the columns by number, as in \
             --id-column 1 --lat-column 2 --lon-column 3",
            quoted(&table.headings[0])
        )
    } else {
        format!(
            "no coordinates were found among the columns {}; head them `lat` and `lon` or `x` and \
             `y`, name them with --lat-column and --lon-column or --x-column and --y-column, or \
             give costs with --matrix or --ducts",
            table.list_headings()
        )
    };
    Error::in_file(&table.name, message)
}
