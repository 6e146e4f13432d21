//! Patito's grammar: statements and expressions.

use quadrille_vm::{BinaryOp, Span, Value};

use super::lexer::{Tok, unquote};
use super::parser::Parser;
use crate::front::kit::{Level, Parse, push_exact};
use crate::front::syntax::*;

/// Loosest first.
pub const LEVELS: &[Level<Tok>] = &[
    Level {
        operators: &[
            (Tok::Less, BinaryOp::Lt),
            (Tok::Greater, BinaryOp::Gt),
            (Tok::LessEqual, BinaryOp::Le),
            (Tok::GreaterEqual, BinaryOp::Ge),
            (Tok::Equal, BinaryOp::Eq),
            (Tok::NotEqual, BinaryOp::Ne),
        ],
        chains: false,
    },
    Level { operators: &[(Tok::Plus, BinaryOp::Add), (Tok::Minus, BinaryOp::Sub)], chains: true },
    Level { operators: &[(Tok::Star, BinaryOp::Mul), (Tok::Slash, BinaryOp::Div)], chains: true },
];

/// How many tokens are looked at to tell the `while` that ends a loop from one that starts a loop.
const LONGEST_LOOKAHEAD: usize = 100;

impl Parser<'_> {
    /// { statement }, added to `statements` until `is_done`
    pub(super) fn statements(&mut self, statements: &mut Vec<Stmt>, is_done: fn(&Self) -> bool) {
        let failed = self.repeat(is_done, |p| p.statement().map(|s| push_exact(statements, s)));
        if failed {
            statements.push(Stmt { kind: StmtKind::Broken, span: self.previous() });
        }
    }

    /// Whether a block's `}` comes next, or something that shows that it was left out.
    pub(super) fn at_block_end(&self) -> bool {
        let is_outside =
            matches!(self.kind(), Tok::Main | Tok::End | Tok::Else | Tok::RightBracket)
                || (self.at_type() && self.at_function_head());
        self.kind() == Tok::RightBrace || (self.state.lacks_brace && is_outside)
    }

    /// The same for the block of a loop that tests last, whose condition also shows that.
    fn at_loop_end(&self) -> bool {
        let mut ahead = (1..LONGEST_LOOKAHEAD).map(|ahead| self.peek(ahead).kind);
        let is_test = self.state.lacks_brace
            && matches!(self.kind(), Tok::While | Tok::Do)
            && ahead.find(|kind| matches!(kind, Tok::Semicolon | Tok::LeftBrace))
                == Some(Tok::Semicolon);
        is_test || self.at_block_end()
    }

    /// block = "{" { statement } "}"
    pub(super) fn outer_block(&mut self, is_done: fn(&Self) -> bool) -> Parse<Block> {
        let opening = self.open_brace()?;
        let mut statements = Vec::new();
        self.statements(&mut statements, is_done);
        if !self.close_brace(opening) {
            statements.push(Stmt { kind: StmtKind::Broken, span: self.previous() });
        }
        Ok(Block { statements, end: self.previous(), is_braced: true })
    }

    /// A block within a body.
    fn block(&mut self) -> Parse<Block> {
        self.nested(|p| p.outer_block(Self::at_block_end))
    }

    /// Takes the `]` that matches `opening`.
    pub(super) fn close_bracket(&mut self, opening: Span) {
        if !self.take(Tok::RightBracket) {
            self.syntax_error(self.unexpected("`]`").also(opening, "to close this `[`"));
        }
    }

    /// loose = statement | expr ";"
    pub(super) fn loose_statement(&mut self) -> Parse<Stmt> {
        use Tok::*;
        let is_expression = match self.kind() {
            Name => !matches!(self.peek(1).kind, Assign | Colon) && !self.at_type_first(),
            kind => matches!(kind, IntLiteral | FloatLiteral | String | Plus | Minus | LeftParen),
        };
        if !is_expression {
            return self.statement();
        }
        let expr = self.expr()?;
        self.terminator()?;
        Ok(Stmt { span: self.since(expr.span), kind: StmtKind::Expr(expr) })
    }

    /// statement = if | while | do | "[" { statement } "]" | ID "=" expr ";" | call ";"
    ///           | "print" "(" expr { "," expr } ")" ";" | "return" [ expr ] ";"
    fn statement(&mut self) -> Parse<Stmt> {
        let start = self.span();
        let kind = match (self.kind(), self.peek(1).kind) {
            (Tok::If, _) => return self.if_statement(),
            (Tok::While, Tok::LeftBrace) => return self.do_statement(Tok::Do),
            (Tok::While, _) => return self.while_statement(),
            (Tok::Do, _) => return self.do_statement(Tok::While),
            (Tok::LeftBracket, _) => return self.nested(Self::bracketed),
            (Tok::Print, _) => {
                self.bump();
                StmtKind::Write(self.enclosed("(", ")", |p| p.commas(Self::output))?)
            }
            (Tok::Return, next) => {
                self.bump();
                let is_bare = matches!(next, Tok::Semicolon | Tok::RightBrace | Tok::EndOfText);
                StmtKind::Return(if is_bare { None } else { Some(self.expr()?) })
            }
            _ if self.at_vars() => return Ok(self.late_variables()),
            _ if self.at_type() && self.at_function_head() => {
                return self.nested(Self::inner_function);
            }
            _ if self.at_type_first() => return self.type_first(),
            (Tok::Name, Tok::LeftParen) => StmtKind::Expr(self.name_or_call(Self::expr)?),
            (Tok::Name, _) => {
                let place = Place::bare(self.name()?);
                self.expect("=")?;
                StmtKind::Assign { place, value: self.expr()? }
            }
            _ => return self.expected("a statement"),
        };
        self.terminator()?;
        Ok(Stmt { kind, span: self.since(start) })
    }

    /// Variables among statements: an error, but they are declared, so that their uses are not.
    fn late_variables(&mut self) -> Stmt {
        let span = self.span();
        let main = self.state.row.word(Tok::Main);
        let help = format!("declare variables before a function's statements, or above `{main}`");
        self.syntax_error(self.unexpected("a statement").help(help));
        let block = Block { statements: self.locals(), end: self.previous(), is_braced: false };
        Stmt { kind: StmtKind::Block(block), span }
    }

    /// A function in a block, which is read only so as to get past it.
    fn inner_function(&mut self) -> Parse<Stmt> {
        let span = self.span();
        let help =
            format!("declare each function above `{}`, on its own", self.state.row.word(Tok::Main));
        self.syntax_error(self.unexpected("a statement").help(help));
        if let Some(function) = self.function()? {
            self.leave_out(&function.name);
        }
        Ok(Stmt { kind: StmtKind::Empty, span })
    }

    /// "[" { statement } "]"
    fn bracketed(&mut self) -> Parse<Stmt> {
        let (span, mut statements) = (self.bump(), Vec::new());
        self.statements(&mut statements, |p| {
            matches!(p.kind(), Tok::RightBracket | Tok::RightBrace | Tok::End)
        });
        self.close_bracket(span);
        let block = Block { statements, end: self.previous(), is_braced: true };
        Ok(Stmt { kind: StmtKind::Block(block), span })
    }

    /// keyword "(" expr ")" [ "do" ]; gives the condition, and the span up to its ")"
    fn condition(&mut self) -> Parse<(Expr, Span)> {
        let (keyword, start) = (self.kind(), self.bump());
        let head = self.head(|p| {
            let head = (p.enclosed("(", ")", Self::expr)?, p.since(start));
            p.take(Tok::Do);
            if keyword == Tok::If {
                p.eat("entonces");
            }
            // A word for `do`, such as `then`, is skipped.
            if p.kind() == Tok::Name && p.peek(1).kind == Tok::LeftBrace {
                let word = p.state.row.word(Tok::Do);
                p.syntax_error(p.unexpected(&format!("`{word}` or `{{`")));
                p.bump();
            }
            Ok(head)
        })?;
        Ok(head.unwrap_or((Expr::broken(start), start)))
    }

    /// if = "if" "(" expr ")" [ "do" ] [ "entonces" ] block [ "else" [ "do" ] block ] [ ";" ]
    fn if_statement(&mut self) -> Parse<Stmt> {
        let (condition, span) = self.condition()?;
        let then = self.block()?;
        if self.kind() == Tok::Semicolon && self.peek(1).kind == Tok::Else {
            let semicolon = self.bump();
            let error = self.unexpected("a statement").also(semicolon, "this ends the statement");
            self.syntax_error(error.help("remove the `;` between the two branches"));
        }
        let otherwise = if self.take(Tok::Else) { Some(self.else_block()?) } else { None };
        self.take(Tok::Semicolon);
        let arms = vec![Arm { head: span, condition, then }];
        Ok(Stmt { kind: StmtKind::If { arms, otherwise }, span })
    }

    fn else_block(&mut self) -> Parse<Block> {
        if self.kind() != Tok::If {
            self.take(Tok::Do);
            return self.block();
        }
        let (first, second) = (self.slice(self.previous()), self.slice(self.span()));
        let help = format!("there is no `{first} {second}`: write `{first} {{ {second} ... }}`");
        self.syntax_error(self.unexpected("`{`").help(help));
        let statements = vec![self.nested(Self::if_statement)?];
        Ok(Block { statements, end: self.previous(), is_braced: false })
    }

    /// while = "while" "(" expr ")" [ "do" ] block [ ";" ]
    fn while_statement(&mut self) -> Parse<Stmt> {
        let (condition, span) = self.condition()?;
        let body = self.block()?;
        self.take(Tok::Semicolon);
        Ok(Stmt { kind: StmtKind::While { condition, body }, span })
    }

    /// do = "do" block "while" "(" expr ")" ";" | "while" block "do" "(" expr ")" ";"
    fn do_statement(&mut self, second_keyword: Tok) -> Parse<Stmt> {
        let span = self.bump();
        let body = self.nested(|p| p.outer_block(Self::at_loop_end))?;
        let condition = self.attempt(|p| {
            p.keyword(second_keyword)?;
            let condition = p.enclosed("(", ")", Self::expr)?;
            p.terminator()?;
            Ok(condition)
        });
        let condition = condition.unwrap_or(Expr::broken(span));
        Ok(Stmt { kind: StmtKind::DoWhile { body, condition }, span })
    }

    /// An item of `print`. A string on its own needs no cell.
    fn output(&mut self) -> Parse<Output> {
        Ok(match self.expr()? {
            Expr { kind: ExprKind::Text(text), span } => Output::Text(text, span),
            value => Output::Value(value),
        })
    }

    /// expr = factor { operator factor }, by the precedence of [`LEVELS`]
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.binary(LEVELS, Self::factor)
    }

    /// factor = ( "+" | "-" ) factor | "(" expr ")" | INT | FLOAT | STRING | call | ID
    fn factor(&mut self) -> Parse<Expr> {
        let text = self.slice(self.span());
        let kind = match self.kind() {
            // The lexer lets 2147483648 through only after a minus. Wrapped, it is its own negation.
            Tok::IntLiteral => ExprKind::Literal(Value::Int(text.parse().unwrap_or(i32::MIN))),
            Tok::FloatLiteral => ExprKind::Literal(Value::Float(text.parse().unwrap_or_default())),
            Tok::String => ExprKind::Text(unquote(text)),
            Tok::Plus => return self.prefix(ExprKind::Plus, Self::factor),
            Tok::Minus => return self.prefix(ExprKind::Negate, Self::factor),
            Tok::LeftParen => return self.group(Self::expr),
            Tok::Name => return self.name_or_call(Self::expr),
            Tok::Dot if self.peek(1).kind == Tok::IntLiteral => {
                let help = "a float has digits on both sides of its point, as in `0.5`";
                return self.fail(self.unexpected("an expression").help(help));
            }
            _ => return self.expected("an expression"),
        };
        Ok(Expr { kind, span: self.bump() })
    }
}
