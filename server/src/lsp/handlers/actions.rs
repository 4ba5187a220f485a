//! Code actions.

use lrr_syntax::Fix;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::results::command;
use crate::features::actions::{Action, actions};
use crate::features::lens::LensKind;
use crate::lsp::context::Context;
use crate::lsp::markup::inert;
use crate::lsp::publish::diagnostic;
use crate::workspace::Analyzer;

/// A lens is a source action, which an editor that has lenses keeps out of its light bulb.
pub const KINDS: [CodeActionKind; 3] =
    [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, CodeActionKind::SOURCE];

pub fn code_actions(
    context: &Context,
    analyzer: &Analyzer,
    params: CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let view = context.view(&params.text_document.uri)?;
    let diagnostics = analyzer.diagnostics(&context.snapshot.unit(&view.document));
    let edited = |kind, fix: &Fix| -> Result<CodeAction> {
        let edit = Some(context.workspace_edit(view.document.id(), &fix.edits, Vec::new())?);
        Ok(CodeAction { title: inert(&fix.title), kind: Some(kind), edit, ..Default::default() })
    };
    let mut found = Vec::new();
    for action in actions(&view, context.span(&view.document, params.range), &diagnostics) {
        found.push(match action {
            Action::Fix(cause, fix) => CodeAction {
                diagnostics: Some(vec![diagnostic(context, &view.document, cause)]),
                is_preferred: (context.support.preferred_actions && cause.fixes.first() == Some(&fix)).then_some(true),
                ..edited(CodeActionKind::QUICKFIX, &fix)?
            },
            Action::Rewrite(fix) => edited(CodeActionKind::REFACTOR_REWRITE, &fix)?,
            Action::Lens(mut lens) => {
                // In a menu, a result alone does not say what choosing it does.
                lens.title = match (lens.kind, lens.title) {
                    (LensKind::Evaluate, Some(title)) if !title.contains("Evaluate") => {
                        Some(format!("Evaluate: {title}"))
                    }
                    (LensKind::Evaluate, title) => title,
                    (LensKind::Steps, _) => Some("Show the steps".to_owned()),
                    (LensKind::Compare, _) => Some("Compare the engines".to_owned()),
                    (LensKind::Summary, Some(title)) => Some(format!("Show the proof: {title}")),
                    (LensKind::Summary, None) => Some("Prove confluence and termination".to_owned()),
                };
                let Some(command) = command(context, &view, &lens)? else { continue };
                let (title, kind) = (command.title.clone(), Some(CodeActionKind::SOURCE));
                CodeAction { title, kind, command: Some(command), ..Default::default() }
            }
        });
    }
    found.retain(|action| is_asked_for(action, params.context.only.as_deref()));
    let offered = found.into_iter().filter_map(|action| match context.support.action_literals {
        true => Some(action.into()),
        false => action.command.map(Into::into),
    });
    Ok(Some(offered.collect()))
}

fn is_asked_for(action: &CodeAction, only: Option<&[CodeActionKind]>) -> bool {
    let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
    let covers = |wanted: &CodeActionKind| {
        kind.strip_prefix(wanted.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || rest == kind)
    };
    only.is_none_or(|only| only.iter().any(covers))
}
