use crate::support::*;

/// A block whose first line names a file is written and checked; a `shaderkiln` line with a command is run.
#[test]
fn every_example_in_the_docs_works() {
    let mut examples = 0;
    for page in std::fs::read_dir(repo("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "md")
    {
        let (dir, text) = (Dir::with(&[]), std::fs::read_to_string(&page).unwrap());
        for (language, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if matches!(language, "wgsl" | "toml" | "glsl") {
                let name = block.lines().next().unwrap().trim_start_matches(['/', '#', ' ']);
                dir.write(name, block);
                let ran = dir.run(&format!("render {name} --size 16x16 -o out.png"));
                assert!(ran.status == 0 && ran.err.is_empty(), "{page:?} {name}: {}", ran.err);
                examples += 1;
            }
            block
                .lines()
                .filter_map(|line| line.strip_prefix("shaderkiln "))
                .filter(|line| language == "sh" && line.contains(' '))
                .for_each(|line| drop(dir.ok(&line.replace('\'', ""))));
        }
    }
    assert!(examples >= 5);
}
