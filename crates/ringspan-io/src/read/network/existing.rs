//! `--existing-ducts`: a second layer, which costs nothing to dig.

use ringspan::internal::{Fit, Layer, Meetings, change_ducts, move_junctions};
use ringspan::{Distance, Network, Position};

use super::frame::Frame;
use super::{
    Ducts, lay, move_to_earth, network_of, on_earth, open, read_ducts, refuse_idle_options,
};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::sites::{Drawn, Sites};
use crate::read::source::Source;
use crate::read::table::prices::metres_in;
use crate::summary::figures::{amount, with_unit};
use crate::{Error, ReadOptions};

pub(super) fn add(
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let Some(path) = &options.existing_ducts else {
        let kind = "sites without --existing-ducts";
        let idle = |_| Error::idle_option(&sites.name, kind, "--existing-ducts-sheet");
        return options.existing_ducts_sheet.as_ref().map(idle).map_or(Ok(()), Err);
    };
    if options.matrix.is_some() {
        return Err(Error::Input(
            "--matrix and --existing-ducts both give the costs; drop one".into(),
        ));
    }
    let source = open(path, options.existing_ducts_content.as_deref(), options, remarks)?;
    let own = ReadOptions {
        ducts_sheet: options.existing_ducts_sheet.clone(),
        ducts_content: None,
        existing_ducts_content: None,
        road_prices: None,
        dig_price_column: None,
        reads_existing: true,
        ..options.clone()
    };
    if network_of(sites).is_some() {
        let ducts = read_second(&source, sites, own, remarks)?;
        return lay_over(sites, &source.name, ducts, options, remarks);
    }
    refuse_idle_options(&sites.name, "sites without --ducts", options, &["--roads"])?;
    let alone = ReadOptions { existing_ducts: None, ..own };
    let ducts = read_ducts(&source, sites, &alone, remarks)?;
    let network = change_ducts(ducts.network, |duct| duct.existing = true)?;
    lay(sites, &source.name, Ducts { network, ..ducts }, options, remarks)?;
    remarks.note("Existing ducts: all; with no --ducts, nothing can be dug");
    Ok(())
}

/// The options that name the first layer's columns serve this one too, if it has such columns.
fn read_second(
    source: &Source,
    sites: &mut Sites,
    own: ReadOptions,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    // The first layer has settled the places' ids.
    let named = ReadOptions { roads: None, id_column: Some(String::new()), ..own };
    let (from_column, to_column, length_column) = (None, None, None);
    let plain = ReadOptions { from_column, to_column, length_column, ..named.clone() };
    let mut attempt = |options: &ReadOptions| {
        let mut own = Remarks::default();
        let ducts =
            read_ducts(source, sites, options, &mut own).map_err(|fault| own.explain(fault))?;
        Ok::<_, Error>((ducts, own))
    };
    let (ducts, own) = match attempt(&named) {
        Err(fault) if named != plain => attempt(&plain).map_err(|_| fault)?,
        result => result?,
    };
    remarks.append(own);
    Ok(ducts)
}

fn lay_over(
    sites: &mut Sites,
    file: &str,
    ducts: Ducts,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let Distance::Ducts(first) = std::mem::replace(&mut sites.distance, Distance::Straight) else {
        unreachable!("the first layer is laid")
    };
    let Ducts { network: second, unit, crs, drawn, lengths } = ducts;
    if second.ducts().is_empty() {
        return Err(Error::in_file(file, "it holds no ducts; check what wrote it"));
    }
    let [first, mut second] = in_one_frame([first, second], crs.as_ref(), sites, file)?;
    let wanted = sites.unit.clone().or(options.unit.clone());
    match (wanted.as_deref(), unit.as_deref()) {
        (Some(wanted), Some(own)) if wanted != own => {
            let (wanted_metres, own_metres) = metres_in(wanted).zip(metres_in(own)).ok_or_else(|| {
                let message = format!("its lengths are in {own}, and the other ducts' in {wanted}; give both in one unit");
                Error::in_file(file, message)
            })?;
            second = change_ducts(second, |duct| duct.length *= own_metres / wanted_metres)?;
        }
        (None, Some(own)) => remarks.warn(format!(
            "{file}: its lengths are in {own}, and those of the other ducts are taken to be so too; \
             name their unit with --unit"
        )),
        _ => {}
    }
    let positions =
        || first.junctions().iter().chain(second.junctions()).filter_map(|it| it.position);
    let frame = match positions().next() {
        Some(Position::Earth { .. }) => Frame::earth(),
        _ => Frame { crs: sites.crs.clone(), is_flat: true },
    };
    let metres = |unit: Option<&str>| unit.and_then(metres_in);
    let scale = metres(frame.unit().as_deref()).zip(metres(wanted.as_deref()));
    let fit = Fit {
        rule: options.parallel_ducts.unwrap_or_default(),
        tolerance: frame.tolerance(positions(), options),
        scale: scale.map_or(1.0, |(of_positions, of_lengths)| of_positions / of_lengths),
    };
    let layer = |network, drawn| Layer {
        network,
        is_drawn: drawn != Drawn::No,
        has_own_ids: drawn != Drawn::AsLines,
    };
    let (network, meetings) = (layer(first, sites.drawn).with_existing(layer(second, drawn), fit))
        .map_err(|why| Error::in_file(file, why))?;
    let existing = network.ducts().iter().filter(|duct| duct.existing);
    let [whole, shared] = [existing.map(|duct| duct.length).sum(), meetings.shared_length]
        .map(|length| with_unit(amount(length), wanted.as_deref()));
    remarks.note(format!(
        "Existing ducts: {whole} from {file}, of which {shared} are in both layers and count once; \
         lengths {lengths}"
    ));
    warn_of(meetings, file, remarks);
    sites.distance = Distance::Ducts(network);
    Ok(())
}

/// Unless both layers lie on one plane, they meet on the Earth, and so do the sites.
fn in_one_frame(
    layers: [Network; 2],
    second_crs: Option<&Crs>,
    sites: &mut Sites,
    file: &str,
) -> Result<[Network; 2], Error> {
    let is_plane = |position: Position| matches!(position, Position::Plane { .. });
    let [first_is_plane, second_is_plane] =
        layers.each_ref().map(|it| it.junctions().iter().find_map(|it| it.position).map(is_plane));
    let sites_are_plane = sites.places.iter().find_map(|place| place.position).map(is_plane);
    let is_one_plane = sites.crs.as_ref().zip(second_crs).is_none_or(|(a, b)| a == b);
    let stays = match (first_is_plane.or(sites_are_plane), second_is_plane) {
        (None, _) => second_crs.is_none(),
        (_, None) => true,
        (Some(first), Some(second)) => first && second && is_one_plane,
    };
    if stays {
        return Ok(layers);
    }
    move_to_earth(sites);
    let moved = |network, is_plane, crs: Option<&Crs>, whose: &str| match crs {
        _ if is_plane != Some(true) => Ok(network),
        Some(crs) => Ok(move_junctions(network, |position| on_earth(position, crs))?),
        None => Err(Error::in_file(
            file,
            format!(
                "{whose} have plain x and y, and the other layer lies on the Earth; say what x and y \
                 are with --crs, such as --crs EPSG:25832"
            ),
        )),
    };
    let [first, second] = layers;
    Ok([
        moved(first, first_is_plane, sites.crs.as_ref(), "the ducts to dig")?,
        moved(second, second_is_plane, second_crs, "these ducts")?,
    ])
}

fn warn_of(meetings: Meetings, file: &str, remarks: &mut Remarks) {
    if meetings.points == 0 {
        remarks.warn(format!(
            "{file}: its ducts meet the others nowhere; check its ids or --crs, or let lines that \
             miss each other join with a larger --duct-tolerance"
        ));
    }
    if let Some([id, from, to]) = meetings.remeasured.first.map(|ids| ids.map(|id| quoted(&id))) {
        remarks.warn(format!(
            "{file}: ducts that both layers hold at different lengths ({}, such as {id} from {from} \
             to {to}) are one duct, with its length from this file; --parallel-ducts repeated keeps \
             them separate",
            meetings.remeasured.count
        ));
    }
}
