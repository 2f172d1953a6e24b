use std::path::PathBuf;

use super::recovery::JournalEntry;
use super::*;

const PRESET: &str = "# Mine.\n[[pass]]\nshader = 'a.wgsl'\n";

fn opened(name: &str, text: &str) -> (tempfile::TempDir, PathBuf, Document) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let document = Document::open(&folder.path().join(name)).unwrap();
    (folder, document.path.clone(), document)
}

fn set_instances(document: &mut Document, count: u32, gesture: Gesture) {
    let before = document.shown.clone();
    let mut after = Box::new((*before).clone());
    after.passes[0].instances = count;
    apply(document, Edit::Settings { before, after, gesture });
}

fn apply(document: &mut Document, edit: Edit) {
    document.apply(edit, &document.snapshot()).unwrap();
}

fn typing(path: &std::path::Path, text: &str) -> Edit {
    Edit::Text { path: path.to_owned(), text: text.into(), gesture: Gesture::Single }
}

#[test]
fn one_drag_is_one_step_and_a_new_edit_ends_redo() {
    let (_folder, _, mut document) = opened("p.toml", PRESET);
    for (count, press) in [(2, 1), (3, 1), (4, 2), (5, 2)] {
        set_instances(&mut document, count, Gesture::Drag(press));
    }

    apply(&mut document, Edit::Undo);
    assert_eq!(document.shown.passes[0].instances, 3);
    apply(&mut document, Edit::Undo);
    assert_eq!(document.shown.passes[0].instances, 1);
    assert!(!document.snapshot().can_undo && !document.has_unsaved_work());

    apply(&mut document, Edit::Redo);
    assert_eq!(document.shown.passes[0].instances, 3);
    set_instances(&mut document, 9, Gesture::Single);
    assert!(!document.snapshot().can_redo);
}

#[test]
fn a_panels_edit_reaches_the_text_and_keeps_its_comments() {
    let (_folder, path, mut document) = opened("p.toml", PRESET);
    set_instances(&mut document, 7, Gesture::Single);

    let place = document.usual_place().unwrap();
    assert_eq!(document.save(&place).unwrap(), std::slice::from_ref(&path));

    let written = std::fs::read_to_string(&path).unwrap();
    assert!(written.starts_with("# Mine.\n") && written.contains("instances = 7"), "{written}");
    assert!(document.save(&place).unwrap().is_empty());
}

#[test]
fn a_bare_shader_needs_a_preset_only_once_its_settings_change() {
    let (_folder, path, mut document) = opened("a.wgsl", "// One.");
    assert_eq!(document.usual_place(), Some(SavePlace::TextsOnly));

    set_instances(&mut document, 2, Gesture::Single);
    assert_eq!(document.usual_place(), Some(SavePlace::Preset(path.with_extension("toml"))));

    std::fs::write(path.with_extension("toml"), "").unwrap();
    assert_eq!(document.usual_place(), None);
}

#[test]
fn a_change_on_disk_is_loaded_unless_it_would_lose_an_edit() {
    let (_folder, path, mut document) = opened("a.wgsl", "// One.");
    std::fs::write(&path, "// Two.").unwrap();
    assert!(document.refresh(Check::FreshTexts).needs_build);
    assert_eq!(&*document.text(&path).unwrap(), "// Two.");

    apply(&mut document, typing(&path, "// Mine."));
    std::fs::write(&path, "// Theirs.").unwrap();
    let news = document.refresh(Check::FreshTexts);
    assert!(news.needs_notice && !news.needs_build);
    assert!(document.save(&SavePlace::TextsOnly).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "// Theirs.");

    apply(&mut document, Edit::ResolveConflict(path.clone(), Resolution::KeepMine));
    document.save(&SavePlace::TextsOnly).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "// Mine.");
}

#[test]
fn a_journal_entry_brings_back_text_and_settings_even_if_the_file_is_gone() {
    let (_folder, path, mut document) = opened("a.wgsl", "// One.");
    apply(&mut document, typing(&path, "// Mine."));
    set_instances(&mut document, 4, Gesture::Single);
    let entry = JournalEntry::of(&document);
    std::fs::remove_file(&path).unwrap();

    let restored = entry.restore();
    assert_eq!(&*restored.text(&path).unwrap(), "// Mine.");
    assert_eq!(restored.shown.passes[0].instances, 4);
    assert!(restored.has_unsaved_work());
}

#[test]
fn only_the_journal_of_a_dead_run_is_offered() {
    let (folder, path, document) = opened("a.wgsl", "// One.");
    let journals = folder.path().join("journal");
    let journal = Journal::new(&journals);
    journal.update(&document.snapshot()).unwrap();
    journal.begin(Activity::Drawing);
    assert!(RecoveredJournal::find_all(&journals).is_empty());

    // A child that another test is starting holds the lock with us until it has started.
    drop(journal);
    let mut looks = std::iter::repeat_with(|| RecoveredJournal::find_all(&journals)).take(100_000);
    let found = looks.find(|found| !found.is_empty()).unwrap();
    assert!(found[0].hold.unwrap().activity == Activity::Drawing && found[0].entry.path == path);
}

#[test]
fn a_mark_stays_until_the_last_thread_has_ended_that_work() {
    let (folder, _, document) = opened("a.wgsl", "// One.");
    let journal = Journal::new(&folder.path().join("journal"));
    journal.update(&document.snapshot()).unwrap();
    let hold = || RecoveredJournal::read(journal.path.clone()).unwrap().hold.map(|hold| hold.activity);

    journal.begin(Activity::Compiling);
    journal.begin(Activity::Compiling);
    journal.end(Activity::Compiling);
    assert_eq!(hold(), Some(Activity::Compiling));
    journal.end(Activity::Compiling);
    assert_eq!(hold(), None);
}

#[test]
fn an_edit_that_a_save_from_elsewhere_overtook_loses_neither_side() {
    let (_folder, path, mut document) = opened("p.toml", PRESET);
    let seen = document.snapshot();
    let theirs = PRESET.replace("Mine", "Theirs");
    std::fs::write(&path, &theirs).unwrap();
    document.refresh(Check::FreshTexts);

    let mut after = Box::new((*seen.shown).clone());
    after.passes[0].instances = 2;
    let settings = Edit::Settings { before: seen.shown.clone(), after, gesture: Gesture::Single };
    let rename = Edit::Rename { texts: vec![(path.clone(), String::new())], in_preset: None };
    for edit in [settings, rename] {
        assert_eq!(document.apply(edit, &seen), Err(EditError::Outdated("p.toml".into())));
    }

    let mine = format!("{PRESET}# More.");
    document.apply(typing(&path, &mine), &seen).unwrap();
    assert_eq!(*document.text(&path).unwrap(), mine);
    assert_eq!(*document.buffers[&path].conflict.as_ref().unwrap().text, theirs);
}

#[test]
fn the_values_of_controllers_stay_through_every_step_of_undo_and_redo() {
    use shaderkiln_scene::preset::Node;

    let (_folder, path, mut document) = opened("p.toml", PRESET);
    let turn = |document: &mut Document, name: &str, value: f64| {
        let before = document.shown.clone();
        let mut after = Box::new((*before).clone());
        after.values.set(name, Node::numbers(&[value]));
        apply(document, Edit::Settings { before, after, gesture: Gesture::Controller });
    };
    for count in [2, 3] {
        set_instances(&mut document, count, Gesture::Single);
        (0..400).for_each(|step| turn(&mut document, &format!("knob{count}"), step.into()));
    }

    for (edit, count) in [(Edit::Undo, 2), (Edit::Undo, 1), (Edit::Redo, 2), (Edit::Redo, 3)] {
        turn(&mut document, "late", count.into());
        apply(&mut document, edit);
        let text = document.text(&path).unwrap();
        assert_eq!(document.shown.passes[0].instances, count);
        for line in ["knob2 = 399".to_owned(), "knob3 = 399".to_owned(), format!("late = {count}")] {
            assert!(text.contains(&line), "{line} is not in {text}");
        }
    }
}

#[test]
fn an_older_snapshot_never_replaces_a_newer_one_in_the_journal() {
    let (folder, path, mut document) = opened("a.wgsl", "// One.");
    let journal = Journal::new(&folder.path().join("journal"));
    let older = document.snapshot();
    apply(&mut document, typing(&path, "// Mine."));

    journal.update(&document.snapshot()).unwrap();
    journal.update(&older).unwrap();
    assert_eq!(RecoveredJournal::read(journal.path.clone()).unwrap().entry.files[0].text, "// Mine.");
}

#[test]
fn work_is_rescued_elsewhere_when_the_journal_cannot_be_written() {
    let (_folder, path, mut document) = opened("a.wgsl", "// One.");
    let journal = Journal::new(&path.join("not a folder"));
    apply(&mut document, typing(&path, "// Mine."));
    assert!(journal.update(&document.snapshot()).is_err());

    journal.begin(Activity::Compiling);
    let rescued = RecoveredJournal::read(journal.rescue(&document.snapshot()).unwrap()).unwrap();
    rescued.discard();
    assert_eq!(&*rescued.restore().text(&path).unwrap(), "// Mine.");
    assert!(rescued.restore().has_crashed);
}

#[test]
fn a_controllers_value_follows_its_name_when_a_rename_is_undone_and_redone() {
    use shaderkiln_scene::preset::Node;

    let (_folder, _, mut document) = opened("p.toml", &format!("values.gain = 1\n{PRESET}"));
    let name = NewName { old: "gain".into(), new: "volume".into() };
    apply(&mut document, Edit::Rename { texts: Vec::new(), in_preset: Some(name) });

    for (sent, value, edit, found) in [("volume", 0.5, Edit::Undo, "gain"), ("gain", 0.25, Edit::Redo, "volume")] {
        let before = document.shown.clone();
        let mut after = Box::new((*before).clone());
        after.values.set(sent, Node::numbers(&[value]));
        apply(&mut document, Edit::Settings { before, after, gesture: Gesture::Controller });

        apply(&mut document, edit);
        assert_eq!(Vec::from_iter(document.shown.values.iter()), [(found, &Node::numbers(&[value]))]);
    }
}
