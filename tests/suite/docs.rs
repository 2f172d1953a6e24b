//! The examples of the manual.

use crate::support::*;

/// A block whose first line names a file is written and drawn; a `shaderkiln` line with a command is run.
#[test]
fn every_example_in_the_docs_works() {
    let (mut files, mut commands) = (0, 0);
    let paths = std::fs::read_dir(repo("docs")).unwrap().map(|entry| entry.unwrap().path());

    for page in paths.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let (dir, text) = (Dir::with(&[]), std::fs::read_to_string(&page).unwrap());
        for (language, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if matches!(language, "wgsl" | "toml" | "glsl") {
                let name = block.lines().next().unwrap().trim_start_matches(['/', '#', ' ']);
                dir.write(name, block);
                let ran = dir.run(&format!("render {name} --size 16x16 -o out.png"));
                assert!(ran.status == 0 && ran.err.is_empty(), "{page:?} {name}: {}", ran.err);
                files += 1;
            } else if language == "sh" {
                // With one word after its name, the program would open the editor.
                let lines = block.lines().filter_map(|line| line.strip_prefix("shaderkiln "));
                for line in lines.filter(|line| line.contains(' ')) {
                    dir.ok(&line.replace('\'', ""));
                    commands += 1;
                }
            }
        }
    }
    assert!(files >= 5 && commands >= 5, "{files} files, {commands} commands");
}
