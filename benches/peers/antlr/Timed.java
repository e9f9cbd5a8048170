import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.ParseTree;

/**
 * Times a generated parser from text to tree, with ANTLR's defaults. It takes the classes of the lexer and
 * the parser, the start rule, and a file in which a NUL parts two texts. It prints the nanoseconds of a round
 * over all texts, as the median of the later half of the rounds, and a digest of the trees.
 */
public class Timed {
    /** ANTLR builds its DFAs in the first round, and Java compiles the hot code over the next few. */
    static final int FEWEST_ROUNDS = 6;
    static final long LEAST_NANOSECONDS = 6_000_000_000L;

    public static void main(String[] arguments) throws Exception {
        var newLexer = Class.forName(arguments[0]).getConstructor(CharStream.class);
        var newParser = Class.forName(arguments[1]).getConstructor(TokenStream.class);
        var start = Class.forName(arguments[1]).getMethod(arguments[2]);
        String[] texts = Files.readString(Path.of(arguments[3])).split("\0", -1);
        long spent = 0, digest = 0;
        List<Long> times = new ArrayList<>();
        for (int round = 0; round < FEWEST_ROUNDS || spent < LEAST_NANOSECONDS; round++) {
            long time = 0;
            digest = 0;
            for (String text : texts) {
                long began = System.nanoTime();
                Lexer lexer = (Lexer) newLexer.newInstance(CharStreams.fromString(text));
                ParseTree tree = (ParseTree) start.invoke(newParser.newInstance(new CommonTokenStream(lexer)));
                time += System.nanoTime() - began;
                digest = add(digest, tree);
            }
            times.add(time);
            spent += time;
        }
        List<Long> warm = times.subList(times.size() / 2, times.size());
        warm.sort(null);
        System.out.println(warm.get(warm.size() / 2) + " " + Long.toUnsignedString(digest));
    }

    /** The shape of a tree: in pre-order, 0 for a token, and for a rule one more than its children. */
    static long add(long digest, ParseTree node) {
        digest = digest * 31 + (node instanceof RuleContext ? 1 + node.getChildCount() : 0);
        for (int index = 0; index < node.getChildCount(); index++) {
            digest = add(digest, node.getChild(index));
        }
        return digest;
    }
}
