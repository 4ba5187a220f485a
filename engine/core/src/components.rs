//! The strongly connected components of a graph (Tarjan).

/// The component of each node. An edge never leads to a greater number.
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    const UNSET: usize = usize::MAX;
    let (mut entered, mut lowest, mut component) =
        (vec![UNSET; edges.len()], vec![UNSET; edges.len()], vec![UNSET; edges.len()]);
    let (mut unassigned, mut clock, mut count) = (Vec::new(), 0, 0);
    // A node, and how many of its edges were followed.
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..edges.len() {
        path.extend((entered[root] == UNSET).then_some((root, 0)));
        while let Some((node, followed)) = path.pop() {
            if entered[node] == UNSET {
                (entered[node], lowest[node], clock) = (clock, clock, clock + 1);
                unassigned.push(node);
            }
            match edges[node].get(followed) {
                Some(&next) if entered[next] == UNSET => path.extend([(node, followed), (next, 0)]),
                Some(&next) => {
                    if component[next] == UNSET {
                        lowest[node] = lowest[node].min(lowest[next]);
                    }
                    path.push((node, followed + 1));
                }
                None if lowest[node] == entered[node] => {
                    while let Some(member) = unassigned.pop_if(|member| entered[*member] >= entered[node]) {
                        component[member] = count;
                    }
                    count += 1;
                }
                None => {}
            }
        }
    }
    component
}
