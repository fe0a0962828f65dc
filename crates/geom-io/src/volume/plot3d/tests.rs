use super::*;

fn blocks(count: usize, rank: usize) -> Vec<StructuredGrid> {
    let block = |index: usize| {
        let shape = [3 + index, 4, 2][..rank].to_vec();
        let values = (0..rank * shape.iter().product::<usize>()).map(|i| 0.25 + i as f64).collect();
        StructuredGrid {
            shape,
            attributes: AXES[..rank].iter().map(|&n| n.into()).collect(),
            values,
        }
    };
    (0..count).map(block).collect()
}

#[test]
fn every_variant_of_a_grid_is_detected() {
    for variant in 0..3 * 128 {
        let [big, double, records, counted, blanked, flat, two] =
            [0, 1, 2, 3, 4, 5, 6].map(|bit| variant >> bit & 1 == 1);
        let (text, mark) = (variant / 128 == 2, if variant / 128 == 1 { 8 } else { 4 });
        let grid = blocks(1 + usize::from(two && counted), if flat { 2 } else { 3 });
        let ordered = |mut bytes: Vec<u8>| {
            if big {
                bytes.reverse();
            }
            bytes
        };
        let integer = |n: usize| match text {
            true => format!("{n} ").into_bytes(),
            false => ordered((n as u32).to_le_bytes().to_vec()),
        };
        let real = |x: f64| match (text, double) {
            (true, _) => format!("{x:e}\n").replace('e', "D").into_bytes(),
            (_, true) => ordered(x.to_le_bytes().to_vec()),
            _ => ordered((x as f32).to_le_bytes().to_vec()),
        };
        let mut parts: Vec<Vec<u8>> = counted.then(|| integer(grid.len())).into_iter().collect();
        parts.push(grid.iter().flat_map(|block| block.shape.clone()).flat_map(integer).collect());
        for block in &grid {
            let arrays =
                (0..block.shape.len()).flat_map(|a| block.nodes().map(move |node| node[a]));
            let blanks = block.nodes().filter(|_| blanked).flat_map(|_| integer(1));
            parts.push(arrays.flat_map(real).chain(blanks).collect());
        }
        let marked = |part: Vec<u8>| {
            let mark = ordered((part.len() as u64).to_le_bytes()[..mark].to_vec());
            if records && !text { [&mark[..], &part, &mark].concat() } else { part }
        };
        let bytes: Vec<u8> = parts.into_iter().flat_map(marked).collect();
        assert_eq!(read_grid(&bytes).unwrap().value, grid, "variant {variant}");
        assert!(read_grid(&bytes[..bytes.len() - 9]).is_err(), "variant {variant}, cut short");
    }
}

#[test]
fn momentum_becomes_velocity_and_is_written_back() {
    let grid = read_grid(b"2 1 1\n0,1 4*0").unwrap().value;
    let flow = read_solution(b"2 1 1 4*0  2*2 2*6 2*8 2*0 2*.27+002", &grid).unwrap().value;
    assert_eq!(flow[0].nodes().last().unwrap(), [1.0, 0.0, 0.0, 2.0, 3.0, 4.0, 0.0, 1.0]);
    let (mut xyz, mut q) = (Vec::new(), Vec::new());
    write_grid(&mut xyz, &flow).unwrap();
    write_solution(&mut q, &flow).unwrap();
    assert_eq!(read_solution(&q, &read_grid(&xyz).unwrap().value).unwrap().value, flow);
    let functions = read_solution(b"2 1 1 1 7 8", &grid).unwrap().value;
    assert_eq!(functions[0].attributes[3], "function_1");
}

#[test]
fn bad_files_name_their_fault() {
    let record = |words: &[u32]| {
        let mark = [4 * words.len() as u32];
        [&mark, words, &mark].concat().into_iter().flat_map(u32::to_le_bytes)
    };
    let overflow: Vec<u8> =
        [&[1][..], &[2, 1, 1, 5, 0], &[0; 31], &[0; 20]].into_iter().flat_map(record).collect();
    for (bytes, cause) in [
        (&overflow[..], "OVERFLOW"),
        (b"4000000000 4000000000 4000000000 1", "cut short"),
        (b"1 1 1 4000000000*0", "limit"),
        (b"2 1 1 0 nan 4*0", "finite"),
        (b"2 1 1\n0 one", "line 2"),
        (b"", "cut short"),
    ] {
        assert!(read_grid(bytes).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
