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
    let mut edited = (*document.shown).clone();
    edited.passes[0].instances = count;
    document.edit(edited, gesture);
}

#[test]
fn one_drag_is_one_step_and_a_new_edit_ends_redo() {
    let (_folder, _, mut document) = opened("p.toml", PRESET);
    for (count, press) in [(2, 1), (3, 1), (4, 2), (5, 2)] {
        set_instances(&mut document, count, Gesture::Drag(press));
    }

    document.undo();
    assert_eq!(document.shown.passes[0].instances, 3);
    document.undo();
    assert_eq!(document.shown.passes[0].instances, 1);
    assert!(!document.can_undo() && !document.has_unsaved_work());

    document.redo();
    assert_eq!(document.shown.passes[0].instances, 3);
    set_instances(&mut document, 9, Gesture::Single);
    assert!(!document.can_redo());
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

    document.set_text(&path, "// Mine.".into(), Gesture::Single);
    std::fs::write(&path, "// Theirs.").unwrap();
    let news = document.refresh(Check::FreshTexts);
    assert!(news.needs_notice && !news.needs_build);
    assert!(document.save(&SavePlace::TextsOnly).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "// Theirs.");

    document.resolve_conflict(&path, Resolution::KeepMine);
    document.save(&SavePlace::TextsOnly).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "// Mine.");
}

#[test]
fn a_journal_entry_brings_back_text_and_settings_even_if_the_file_is_gone() {
    let (_folder, path, mut document) = opened("a.wgsl", "// One.");
    document.set_text(&path, "// Mine.".into(), Gesture::Single);
    set_instances(&mut document, 4, Gesture::Single);
    let entry = JournalEntry::of(&mut document);
    std::fs::remove_file(&path).unwrap();

    let mut restored = entry.restore();
    assert_eq!(&*restored.text(&path).unwrap(), "// Mine.");
    assert_eq!(restored.shown.passes[0].instances, 4);
    assert!(restored.has_unsaved_work());
}

#[test]
fn only_the_journal_of_a_dead_run_is_offered() {
    let (folder, path, mut document) = opened("a.wgsl", "// One.");
    let journals = folder.path().join("journal");
    let journal = Journal::new(&journals);
    assert!(journal.write(&mut document));
    journal.begin(Activity::Drawing);
    assert!(RecoveredJournal::find_all(&journals).is_empty());

    // A child that another test is starting holds the lock with us until it has started.
    drop(journal);
    let mut looks = std::iter::repeat_with(|| RecoveredJournal::find_all(&journals)).take(100_000);
    let found = looks.find(|found| !found.is_empty()).unwrap();
    assert!(found[0].hold.unwrap().activity == Activity::Drawing && found[0].entry.path == path);
}
