import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.LexerATNSimulator;
import org.antlr.v4.runtime.atn.WildcardTransition;
import org.antlr.v4.tool.ANTLRMessage;
import org.antlr.v4.tool.DefaultToolListener;
import org.antlr.v4.tool.Grammar;
import org.antlr.v4.tool.LexerGrammar;

/**
 * Runs ANTLR's interpreters. Each line of input has a start rule, a lexer's file, a parser's file and
 * input files, between tabs. The answer is one line of JSON: why ANTLR refuses the grammar, or a list with
 * an object for each input.
 */
public class Ask {
    /** Ends the work on one grammar or input. */
    static class Stop extends RuntimeException {
        Stop(String reason) {
            super(reason);
        }
    }

    static final BaseErrorListener STOP_AT_ERRORS = new BaseErrorListener() {
        @Override
        public void syntaxError(Recognizer<?, ?> by, Object token, int line, int column, String message,
                RecognitionException cause) {
            throw new Stop("error");
        }
    };

    public static void main(String[] arguments) throws Exception {
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = requests.readLine()) != null;) {
            try {
                System.out.println(answer(line.split("\t")));
            } catch (RuntimeException | StackOverflowError refusal) {
                System.out.println(quoted(refusal.toString()));
            }
        }
    }

    static String answer(String[] fields) throws Exception {
        Grammar first = load(fields[1], null);
        LexerGrammar lexer = first.isLexer() ? (LexerGrammar) first : first.implicitLexer;
        Grammar parser = fields[2].equals(fields[1]) ? first : load(fields[2], first);
        List<String> answers = new ArrayList<>();
        for (String file : Arrays.copyOfRange(fields, 3, fields.length)) {
            answers.add(parse(lexer, parser, fields[0], Files.readString(Path.of(file))));
        }
        return answers.toString();
    }

    static Grammar load(String file, Grammar vocabulary) {
        Tool tool = new Tool();
        tool.grammarEncoding = "UTF-8";
        tool.libDirectory = Path.of(file).toAbsolutePath().getParent().toString();
        tool.addListener(new DefaultToolListener(tool) {
            @Override
            public void error(ANTLRMessage message) {
                // The vocabulary comes from the lexer itself, and not from a generated file.
                if (!message.getErrorType().name().startsWith("CANNOT_FIND_TOKENS_FILE")) {
                    throw new Stop(message.getErrorType().name());
                }
                tool.errMgr.errors--;
            }

            @Override
            public void warning(ANTLRMessage message) {}
        });
        Grammar grammar = tool.createGrammar(tool.parseGrammar(file));
        grammar.fileName = file;
        if (vocabulary != null) {
            grammar.importVocab(vocabulary);
        }
        tool.process(grammar, false);
        return grammar;
    }

    static String parse(LexerGrammar lexerGrammar, Grammar grammar, String start, String text) {
        List<Token> tokens = new ArrayList<>();
        String verdict = "accepted", tree = "";
        LexerInterpreter lexer = lexer(lexerGrammar, text);
        try {
            while (tokens.isEmpty() || tokens.get(tokens.size() - 1).getType() != Token.EOF) {
                tokens.add(lexer.nextToken());
            }
            Token end = tokens.get(tokens.size() - 1);
            if (end.getStartIndex() <= end.getStopIndex()) {
                throw new Stop("ends within a token");
            }
            if (!grammar.isLexer()) {
                CommonTokenStream stream = new CommonTokenStream(new ListTokenSource(tokens));
                ParserInterpreter parser = parser(grammar, stream);
                tree = parser.parse(grammar.getRule(start).index).toStringTree(parser);
                verdict = stream.LA(1) == Token.EOF ? verdict : "stops early";
            }
        } catch (Stop stop) {
            verdict = stop.getMessage();
        } catch (java.util.EmptyStackException | StackOverflowError crash) {
            verdict = "crashes";
        }
        String listed = tokens.stream()
                .filter(token -> token.getChannel() == Token.DEFAULT_CHANNEL && token.getType() != Token.EOF)
                .map(token -> "[" + quoted(name(lexer, token)) + "," + quoted(text(token)) + "]")
                .collect(Collectors.joining(","));
        return "{\"verdict\":" + quoted(verdict) + ",\"tree\":" + quoted(tree) + ",\"tokens\":[" + listed + "]}";
    }

    /** ANTLR spells an empty token at the end of the input as it does the end itself. */
    static String text(Token token) {
        return token.getStartIndex() > token.getStopIndex() ? "" : token.getText();
    }

    /** Empty for a literal that has no rule. */
    static String name(Lexer lexer, Token token) {
        String name = lexer.getVocabulary().getSymbolicName(token.getType());
        return name == null || name.startsWith("T__") ? "" : name;
    }

    /** The interpreter takes a set for a wildcard, and so fails on `(A | EOF)` where generated code does not. */
    static ParserInterpreter parser(Grammar grammar, TokenStream stream) {
        ParserInterpreter usual = grammar.createParserInterpreter(stream);
        ParserInterpreter parser = new ParserInterpreter(grammar.fileName, grammar.getVocabulary(),
                Arrays.asList(usual.getRuleNames()), usual.getATN(), stream) {
            @Override
            public Token matchWildcard() {
                boolean isWildcard = getATNState().transition(0) instanceof WildcardTransition;
                return isWildcard ? super.matchWildcard() : consume();
            }
        };
        parser.removeErrorListeners();
        parser.addErrorListener(STOP_AT_ERRORS);
        return parser;
    }

    /** A lexer that stops at its first error, and where empty matches would go on for ever. */
    static LexerInterpreter lexer(LexerGrammar grammar, String text) {
        LexerInterpreter lexer = grammar.createLexerInterpreter(CharStreams.fromString(text));
        LexerATNSimulator usual = lexer.getInterpreter();
        lexer.setInterpreter(new LexerATNSimulator(lexer, usual.atn, usual.decisionToDFA, null) {
            long left = 1000L * (text.length() + 1);

            @Override
            public int match(CharStream input, int mode) {
                if (left-- == 0) {
                    throw new Stop("never ends");
                }
                return super.match(input, mode);
            }
        });
        lexer.removeErrorListeners();
        lexer.addErrorListener(STOP_AT_ERRORS);
        return lexer;
    }

    static String quoted(String text) {
        StringBuilder json = new StringBuilder("\"");
        for (char unit : text.toCharArray()) {
            boolean isPlain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
            json.append(isPlain ? String.valueOf(unit) : String.format("\\u%04x", (int) unit));
        }
        return json + "\"";
    }
}
