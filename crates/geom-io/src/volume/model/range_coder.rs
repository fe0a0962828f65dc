//! Small words on a lattice, each coded by the odds that its neighbours before it give.
//!
//! The arithmetic is that of LZMA's range coder. A word w is w ones and a zero, and each of those
//! bits has odds of its own that follow what has come so far.

/// Odds are shares of 2^12, and move by a 32nd of what is left.
const ODDS_BITS: u32 = 12;
const INERTIA: u32 = 5;

/// Neighbours above the first count as that, and bits past the second share their odds.
const NEAR: usize = 4;
const PLACES: usize = 16;

/// Goes through the words in order. `bit` codes one with its odds, and is told which it is to be
/// if that is known.
fn walk(
    words: &mut Vec<u16>,
    shape: &[usize],
    mut bit: impl FnMut(u32, bool) -> Option<bool>,
) -> Option<()> {
    let mut odds = vec![[1u32 << (ODDS_BITS - 1); PLACES]; (NEAR + 1).pow(3)];
    for at in 0..shape.iter().product() {
        let (mut context, mut stride) = (0, 1);
        for &count in shape.iter().take(3) {
            let before =
                if (at / stride) % count == 0 { 0 } else { usize::from(words[at - stride]) };
            (context, stride) = (context * (NEAR + 1) + before.min(NEAR), stride * count);
        }
        let (known, mut word) = (words.get(at).copied(), 0u16);
        loop {
            let zero = &mut odds[context][usize::from(word).min(PLACES - 1)];
            if !bit(*zero, known > Some(word))? {
                *zero += ((1 << ODDS_BITS) - *zero) >> INERTIA;
                break;
            }
            (*zero, word) = (*zero - (*zero >> INERTIA), word.checked_add(1)?);
        }
        words.extend(known.is_none().then_some(word));
    }
    Some(())
}

pub fn pack(mut words: Vec<u16>, shape: &[usize]) -> Option<Vec<u8>> {
    let (mut packed, mut low, mut range) = (Vec::<u8>::new(), 0u32, u32::MAX);
    walk(&mut words, shape, |zero, is_one| {
        let bound = (range >> ODDS_BITS) * zero;
        let (sum, mut carries) = low.overflowing_add(if is_one { bound } else { 0 });
        (low, range) = (sum, if is_one { range - bound } else { bound });
        for byte in packed.iter_mut().rev() {
            if !carries {
                break;
            }
            (*byte, carries) = byte.overflowing_add(1);
        }
        while range < 1 << 24 {
            packed.push((low >> 24) as u8);
            (low, range) = (low << 8, range << 8);
        }
        Some(is_one)
    })?;
    packed.extend(low.to_be_bytes());
    Some(packed)
}

/// `None` if the bytes run out, which they do before one has given some 750.
pub fn unpack(packed: &[u8], shape: &[usize]) -> Option<Vec<u16>> {
    let (first, mut rest) = packed.split_first_chunk()?;
    let (mut words, mut code, mut range) = (Vec::new(), u32::from_be_bytes(*first), u32::MAX);
    walk(&mut words, shape, |zero, _| {
        let bound = (range >> ODDS_BITS) * zero;
        let is_one = code >= bound;
        (code, range) = if is_one { (code - bound, range - bound) } else { (code, bound) };
        while range < 1 << 24 {
            (code, range) = (code << 8 | u32::from(*rest.split_off_first()?), range << 8);
        }
        Some(is_one)
    })?;
    Some(words)
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_come_back_and_a_cut_is_noticed() {
        let word = |at: usize| (geom_core::random::scramble(at) as u16) >> (7 + at % 8);
        let (words, shape) = ((0..6000).map(word).collect::<Vec<_>>(), [30, 20, 10]);
        let packed = super::pack(words.clone(), &shape).unwrap();
        assert_eq!(super::unpack(&packed, &shape), Some(words));
        assert_eq!(super::unpack(&packed[..packed.len() - 1], &shape), None);
    }
}
