//! Files packed with gzip or bzip2, which may hold any format.

use std::io::Read;

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;

use super::limits;

/// The endings that packing adds to a name.
pub(super) const EXTENSIONS: [&str; 4] = ["gz", "gzip", "bz2", "bzip2"];

/// What the bytes unpack to, if they are packed. The error is "cause; remedy".
pub(super) fn unpack(bytes: &[u8]) -> Result<Option<Vec<u8>>, String> {
    let limit = limits::stream_allowance(bytes.len());
    let Some(once) = unpack_within(bytes, limit)? else { return Ok(None) };
    // A web server may pack a packed file again.
    Ok(unpack_within(&once, limit)?.or(Some(once)))
}

fn unpack_within(bytes: &[u8], limit: usize) -> Result<Option<Vec<u8>>, String> {
    // Tools that pack in parallel write several streams, one after the other.
    let (tool, reader): (_, Box<dyn Read>) = match bytes {
        [0x1F, 0x8B, ..] => ("gzip", Box::new(MultiGzDecoder::new(bytes))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
            ("bzip2", Box::new(MultiBzDecoder::new(bytes)))
        }
        _ => return Ok(None),
    };
    let mut unpacked = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut unpacked).map_err(|why| {
        format!("it is packed with {tool}, and damaged or cut short ({why}); copy it again")
    })?;
    if unpacked.len() > limit {
        return Err(format!(
            "it unpacks to more than {} MB, the limit for a file of its size; unpack it with \
             {tool} -d, or cut out the area",
            limit / 1_000_000
        ));
    }
    Ok(Some(unpacked))
}
