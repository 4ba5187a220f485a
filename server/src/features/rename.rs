//! Renames a function, a sort or a module across the workspace, and a variable within its rule or everywhere.

use std::path::PathBuf;

use lrr_core::resolve::{Binding, ModuleId, Place};
use lrr_syntax::{Edit, FileId, Format, Section, Span};

use super::View;
use super::declare::Lists;
use super::describe::sort_of;
use super::occurrence::{Named, Role, Target, name_at, occurrences, places};
use super::references::is_in_term;
use super::search::{Sight, distinct, sights};

#[derive(Debug, Default)]
pub struct Renaming {
    /// Each names its file.
    pub edits: Vec<Edit>,
    /// The files that are named after a renamed module, with their new paths.
    pub moves: Vec<(FileId, PathBuf)>,
}

/// The name that a rename at `offset` would change, or why there is none.
pub fn prepare(view: &View, offset: u32) -> Result<Span, String> {
    renamable(view, offset).map(|named| named.span)
}

/// `written` is the new name as it is to stand in the text. The error says why it is refused.
pub fn rename(view: &View, offset: u32, written: &str) -> Result<Renaming, String> {
    let (named, format, written) = (renamable(view, offset)?, view.format(), written.trim());
    let new = format.unquote(written);
    if format.spell(new).is_none_or(|spelled| spelled != written && new == written) {
        let way_out = format.spell(new).map(|spelled| format!(" In quotes it is: {spelled}"));
        return Err(format!("`{written}` is not a name.{}", way_out.unwrap_or_default()));
    }
    let mut renaming = Renaming::default();
    if new == named.name {
        return Ok(renaming);
    }
    let mut found = Vec::new();
    if is_in_term(view, &named) {
        renaming.edits.extend(make_variable(view, &named, new, written)?);
        found.extend(places(&view.unit, named.item, named.name, named.target));
    } else {
        let sights = sights(view, &named);
        sights.iter().try_for_each(|sight| check_clash(sight, new))?;
        distinct(&sights).for_each(|sight| found.extend(sight.places(named.name)));
        if let Target::Module(module) = named.target {
            renaming.moves = moves(view, module, new)?;
            let is_named_after_it = !renaming.moves.is_empty();
            let file = view.unit.module(module).source().id;
            // Other files import it by its file's name.
            found.retain(|(place, role)| is_named_after_it || *role != Role::Imported || place.file == file);
        }
    }
    if view.cancel.is_cancelled() {
        return Err("The rename was cancelled.".to_owned());
    }
    for (place, _) in found {
        renaming.edits.push(replacement(view, place, written)?);
    }
    Ok(renaming)
}

fn renamable(view: &View, offset: u32) -> Result<Named<'_>, String> {
    let named = name_at(view, offset).ok_or("There is no declared name here to rename.")?;
    match named.target {
        Target::Name(binding) if view.unit.definition(binding).is_none() => {
            Err(format!("`{}` is built in, and cannot be renamed.", named.name))
        }
        _ => Ok(named),
    }
}

/// Checks that `new` is free for a variable of one rule, and declares it if it must.
fn make_variable(view: &View, named: &Named<'_>, new: &str, written: &str) -> Result<Option<Edit>, String> {
    let (item, module) = (&view.entry(named.item).item, named.item.module);
    let old_sort = if let Target::Name(old) = named.target { sort_of(view, old) } else { None };
    match view.unit.lookup(module, new) {
        Some(Binding::Function(_)) => Err(format!("`{new}` is already a function.")),
        _ if occurrences(item).iter().any(|found| item.name(found.span) == new) => {
            Err(format!("`{new}` already stands in this rule."))
        }
        Some(other) if sort_of(view, other) != old_sort => Err(format!("`{new}` is a variable of another sort.")),
        Some(_) => Ok(None),
        None if named.target == Target::Undeclared => Ok(None),
        None => {
            let member = old_sort.map_or_else(|| written.to_owned(), |sort| format!("{written} : {sort}"));
            let edit = Lists::declaring_for(&view.unit, module).and_then(|lists| lists.add(Section::Var, &member));
            edit.map(Some).ok_or_else(|| format!("There is no place to declare `{new}`."))
        }
    }
}

fn check_clash(sight: &Sight, new: &str) -> Result<(), String> {
    let (unit, module) = (&sight.unit, sight.unit.module(sight.module));
    let stands = |target| sight.items().any(|id| places(unit, id, new, target).next().is_some());
    let clashes = match (sight.target, unit.lookup(sight.module, new)) {
        (Target::Module(_), _) => module.header().is_some() && module.name() == new,
        (Target::Name(Binding::Sort(_)), _) => unit.lookup_sort(new).is_some(),
        // A built-in may be hidden where nobody uses it.
        (_, Some(builtin)) if unit.definition(builtin).is_none() => stands(Target::Name(builtin)),
        (_, Some(_)) => true,
        (_, None) => module.source().tree.format() == Format::Ari && stands(Target::Undeclared),
    };
    if clashes { Err(format!("`{new}` already means something else in {}.", module.source().name())) } else { Ok(()) }
}

/// A module's file and its term file, if they bear its name.
fn moves(view: &View, module: ModuleId, new: &str) -> Result<Vec<(FileId, PathBuf)>, String> {
    let (source, name) = (view.unit.module(module).source(), view.unit.module(module).name());
    let is_rec = source.tree.format() == Format::Rec;
    let fold = |name: &str| if is_rec { name.to_lowercase() } else { name.to_owned() };
    if source.path.file_stem().is_none_or(|stem| fold(&stem.to_string_lossy()) != fold(&name)) {
        return Ok(Vec::new());
    }
    if new.contains(['/', '\\', ':']) {
        return Err(format!("`{new}` cannot be the name of a file."));
    }
    let terms = view.snapshot.document_at(&source.path.with_extension("t")).ok().filter(|_| !is_rec);
    let files = std::iter::once(source).chain(terms.as_ref().map(|terms| &terms.source));
    let moved = files.map(|source| {
        let extension = source.path.extension().unwrap_or_default().to_string_lossy();
        let path = source.path.with_file_name(format!("{}.{extension}", fold(new)));
        match view.snapshot.document_at(&path) {
            Ok(other) if other.id() != source.id => Err(format!("There already is a file {}.", other.source.name())),
            _ => Ok((source.id, path)),
        }
    });
    moved.collect()
}

/// Where a word gives way to signs or signs to a word, a blank keeps it from running into its neighbour.
fn replacement(view: &View, place: Place, written: &str) -> Result<Edit, String> {
    let document = view.snapshot.document(place.file).map_err(|error| format!("A file cannot be read: {error}"))?;
    let is_word = |char: char| char.is_alphanumeric() || matches!(char, '_' | '\'');
    let is_sign = |char: char| !is_word(char) && !char.is_whitespace() && !"(){},;`\"#".contains(char);
    let gap = |pair: (Option<char>, Option<char>)| match pair {
        (Some(a), Some(b)) if document.format().is_lrr() && (is_word(a) && is_word(b) || is_sign(a) && is_sign(b)) => {
            " "
        }
        _ => "",
    };
    let (before, after) = document.text.around(place.span);
    let text = [gap((before, written.chars().next())), written, gap((written.chars().last(), after))].concat();
    Ok(Edit { file: Some(place.file), span: place.span, text })
}
