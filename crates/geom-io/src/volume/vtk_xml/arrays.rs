//! The encodings of a VTK XML array: text, base64 or raw bytes, whole or in compressed blocks.

use crate::Error;
use crate::volume::packed::{Element, count_of, invalid, unpack};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// The memory that an LZMA block may ask for, in KiB: twice that of its strongest preset.
const MAX_DICTIONARY: u32 = 1 << 17;

/// LZ4 cannot shrink anything by more than this.
const MAX_LZ4_RATIO: usize = 256;

/// What the root element says of all binary arrays.
pub struct Encoding<'a> {
    pub big_endian: bool,
    pub count_size: usize,
    pub compressor: &'a str,
}

/// Bytes that are raw or in base64, where a header and its data may each end in padding.
pub struct Stream<'a> {
    rest: &'a [u8],
    is_base64: bool,
    decoded: Vec<u8>,
}

impl<'a> Stream<'a> {
    pub fn new(rest: &'a [u8], is_base64: bool) -> Self {
        Self { rest, is_base64, decoded: Vec::new() }
    }

    fn take(&mut self, length: usize) -> Result<Vec<u8>, Error> {
        let cut = || invalid("the file is cut short");
        if !self.is_base64 {
            return Ok(self.rest.split_off(..length).ok_or_else(cut)?.to_vec());
        }
        while self.decoded.len() < length {
            let wanted = (length - self.decoded.len()).div_ceil(3).saturating_mul(4);
            let padding = self.rest.iter().take(wanted).position(|&byte| byte == b'=');
            let text = self
                .rest
                .split_off(..padding.map_or(wanted, |at| at / 4 * 4 + 4))
                .ok_or_else(cut)?;
            STANDARD
                .decode_vec(text, &mut self.decoded)
                .map_err(|_| invalid("its base64 is damaged"))?;
        }
        let rest = self.decoded.split_off(length);
        Ok(std::mem::replace(&mut self.decoded, rest))
    }
}

impl Encoding<'_> {
    /// The element of a type's name; `None` for one that holds no numbers.
    pub fn element(&self, name: &str) -> Option<Element> {
        let kinds = [("Float", 'f'), ("UInt", 'u'), ("Int", 'i')];
        let (bits, kind) =
            kinds.iter().find_map(|&(start, kind)| Some((name.strip_prefix(start)?, kind)))?;
        Element::new(kind, bits.parse::<usize>().ok()? / 8, self.big_endian)
    }

    fn counts(&self, stream: &mut Stream, count: usize) -> Result<Vec<usize>, Error> {
        let (bytes, size) = (stream.take(count_of([count])? * self.count_size)?, self.count_size);
        let element = Element::new('u', size, self.big_endian);
        Ok(bytes.chunks(size).filter_map(|bytes| Some(element?.value(bytes) as usize)).collect())
    }

    /// The bytes of an array that must have `length` of them, which is checked before unpacking.
    pub fn bytes(&self, mut stream: Stream, length: usize) -> Result<Vec<u8>, Error> {
        let unfit = || invalid(format!("its size is not the {length} bytes that the extent needs"));
        if self.compressor.is_empty() {
            return if self.counts(&mut stream, 1)? == [length] {
                stream.take(length)
            } else {
                Err(unfit())
            };
        }
        let [blocks, full, last] = self.counts(&mut stream, 3)?[..] else { return Err(unfit()) };
        let last = if last == 0 { full } else { last };
        if blocks.saturating_sub(1).saturating_mul(full).saturating_add(last) != length
            || blocks == 0
        {
            return Err(unfit());
        }
        let mut bytes = Vec::new();
        for (block, size) in self.counts(&mut stream, blocks)?.into_iter().enumerate() {
            let (packed, wanted) =
                (&stream.take(size)?[..], if block + 1 == blocks { last } else { full });
            bytes.extend(match self.compressor {
                "vtkZLibDataCompressor" => {
                    unpack(flate2::bufread::ZlibDecoder::new(packed), wanted)?
                }
                "vtkLZMADataCompressor" => unpack(
                    lzma_rust2::XzReader::new_mem_limit(packed, false, MAX_DICTIONARY),
                    wanted,
                )?,
                "vtkLZ4DataCompressor" => {
                    let block =
                        lz4_flex::block::decompress(packed, wanted.min(size * MAX_LZ4_RATIO));
                    unpack(&block.unwrap_or_default()[..], wanted)?
                }
                other => return Err(invalid(format!("the compressor {other:.40} is not read"))),
            });
        }
        Ok(bytes)
    }
}
