using System.Text;
using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

/// <summary>
/// Damaged files through every parser: a result or an input error, and no crash, hang or huge allocation.
/// NSDP_MUTATIONS sets the number of files for each.
/// </summary>
public sealed partial class MutationTests
{
    private const string Sparse =
        "2 = mDIM\n2\n{2, -2}\n1.0 2.0\n0 1 1 2 1.5\n1 1 1 1 1\n1 2 1 1 1\n2 1 2 2 1\n2 2 2 2 -1\n";
    private const string Table = "Title\n,a,b,\"c\nd\"\na,1,0.5,\nb,0.5,1,25%\n\"c\nd\",NA,0.25,1\n";
    private const string Triples = "row,column,value\n1,1,2\n1,b,0.5\nb,b,1\n3,b,-1\n3,3,4\n";
    private const string Market = "%%MatrixMarket matrix ";

    private static readonly string[] s_words =
    [
        "", "0", "-1", "1", "3", "39999", "40000", "16777215", "20000000", "999999999", "2147483647", "2147483648",
        "-2147483648", "1e308", "-1e308", "1e-320", "1e999999999", "99999999999999999999", "NaN", "inf", "NA", "a",
        "\"", "\"\"", "'", ",", ";", "\t", " ", "\n", "\r", "\0", "%", "# ", "{", "}", "(", ")", "^", "*", "/",
        "-", ".", "1,234", "\u00C2\u00A0", "\u00FF", "<", "\\", "\\ud800", "^999", "XFD1048576",
    ];

    // A new parser takes one line: a good file, and how to read it.
    private static readonly Dictionary<string, Parser> s_parsers = new()
    {
        ["SDPA sparse"] = Text(Sparse, lines => new SdpaProblemReader(lines).Read()),
        ["SDPA dense"] = Text("1\n2\n2 -1\n1\n{{1,2},{2,1}} {3}\n{{1,0},{0,1}} {1}\n",
            lines => new SdpaProblemReader(lines).Read()),
        ["CBF"] = Text(CbfTests.Rotated, lines => new CbfReader(lines).Read().ToProblem(lines)),
        ["CBF matrices"] = Text(
            "VER\n3\nOBJSENSE\nMAX\nPSDVAR\n2\n2\n3\nVAR\n3 1\nQ 3\nCON\n2 2\nL= 1\nL+ 1\nOBJFCOORD\n1\n0 1 0 2\n"
                + "FCOORD\n2\n0 0 0 0 1\n1 1 2 1 0.5\nACOORD\n1\n1 2 1\nBCOORD\n1\n0 -1\n",
            lines => new CbfReader(lines).Read().ToProblem(lines)),
        ["factor"] = Text("nsdp-factor 1 2 1\n1 2\n1 0\n0.5 2\n1 1\n3 0\n1 1 1 2 0.5\n", lines =>
            CsdpSolution.Read(lines, Problem())),
        ["solution"] = Text("1 2\n1 1 1 2 0.5\n2 1 1 1 1\n2 2 2 2 3\n", lines => CsdpSolution.Read(lines, Problem())),
        ["graph"] = Text("c note\np edge 4 3\ne 1 2\ne 2 3\ne 4 1\n", lines => new GraphReader(lines).ReadGraph()),
        ["frequencies"] = Text("4 3 2\n1 2 1000\n2 3 0.5\n4 1 2\n",
            lines => new GraphReader(lines).ReadFrequencyProblem()),
        ["table"] = Text(Table, lines => MatrixReader.Read(lines, Layout.Auto, symmetric: false)),
        ["square table"] = Text(Table, SquareTable.Read),
        ["triangle"] = Text("a b c d\na\nb 1\nc 2 3\nd 4 5 6\n", SquareTable.Read),
        ["bare table"] = Text("1;0,5;2\n0,5;1;3\n2;3;1\n", lines => Square().ReadCompanion(lines, allowsVector: true)),
        ["weights"] = Text("name,weight\nb,1\na,2\nc,3\n", lines => Square().ReadCompanion(lines, allowsVector: true)),
        ["triples"] = Text(Triples, lines => MatrixReader.Read(lines, Layout.Auto, symmetric: false)),
        ["Gram entries"] = Text(Triples,
            lines => MatrixReader.Read(lines, Layout.Auto, symmetric: true).ToGram(false, lines.Name, Shards.Whole)),
        ["pairs"] = Text("row,column\na,2\nb,1\nz,9\n", lines => new PairList(lines, Square().Labels, new(2))),
        ["Matrix Market"] = Text(Market + "coordinate real general\n3 3 2\n1 1 1\n3 2 0.5\n", SquareTable.Read),
        ["Matrix Market array"] = Text(Market + "array real symmetric\n2 2\n1\n2\n3\n", SquareTable.Read),
        ["formula"] = Text("# note\n2x^4 + (x - 1/2y)**2\n - 0.5 x y^2 + 1e-3\n", FormulaFile.ReadPolynomial) with
        {
            // A power of degree 1000 is allowed, and multiplying it out makes much garbage.
            MostBytes = 4L << 30,
        },
        ["basis"] = Text("1\nx^2\nx*y\n", lines => FormulaFile.ReadBasis(lines, Polynomial.Parse("x^4 + y^2"))),
        ["certificate"] = new(Stored("certificate-1.json"), stream => Certificates.Verify(stream)),
        ["model"] = new(Stored("model-1.bin"), stream => ModelFile.Load(stream)),
        ["workbook"] = new(Stored("correlations.xlsx"), stream => SquareTable.Read(new(stream, "input"))),
        ["worksheet"] = Text(
            "<row r='1'><c r='B1' t='s'><v>0</v></c></row>"
                + "<row r='2'><c s='1'><v>45292</v></c><c><f>1</f><v>1.5</v></c></row>",
            lines => MatrixReader.Read(lines, Layout.Table, symmetric: false)) with
        {
            Pack = rows => Workbooks.Of(Encoding.Latin1.GetString(rows), "<si><t>a</t></si>"),
        },
    };

    public static TheoryData<string> Names => [.. s_parsers.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task ADamagedFileGivesAResultOrAClearError(string name)
    {
        Parser parser = s_parsers[name];
        int count = int.TryParse(Environment.GetEnvironmentVariable("NSDP_MUTATIONS"), out int asked) ? asked : 400;
        (byte[] current, int refused) = (parser.Sample, 0);
        parser.Read(new MemoryStream(parser.Pack(current)));
        var work = Task.Run(() => Expect.ForSeeds(count, random =>
        {
            current = Mutate(parser.Sample, random);
            byte[] file = parser.Pack(current);
            file = random.Next(20) == 0 ? Mutate(TextTests.Gzip(file), random) : file;
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() => parser.Read(new MemoryStream(file)));
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            refused += error is null ? 0 : 1;
            Assert.True(
                bytes < parser.MostBytes
                    && (error is null || (error is InputException && OneSentence().IsMatch(error.Message))),
                $"{Show(current)} took {bytes} bytes and gave {error}");
        }));

        // This only turns a hang into a failure that names its input.
        Task first = await Task.WhenAny(work, Task.Delay(TimeSpan.FromSeconds(120 + (count / 100))));
        Assert.True(first == work, $"No end on {Show(current)}");
        await work;
        Assert.InRange(refused, count / 20, count);
    }

    [GeneratedRegex(@"^\w+(, line [1-9]\d*)?: \P{Cc}{10,400}$")]
    private static partial Regex OneSentence();

    [GeneratedRegex(@"[-+.\w]+")]
    private static partial Regex Word();

    private static string Show(byte[] file) => Regex.Escape(Encoding.Latin1.GetString(file));

    private static byte[] Stored(string name) => File.ReadAllBytes(Repository.File($"tests/Formats/Stored/{name}"));

    private static LinearProblem Problem() => Sdpa.ReadProblem(new MemoryStream(Encoding.UTF8.GetBytes(Sparse)));

    private static SquareTable Square() => new(new double[9], new(3, ["a", "b", "c"]), "", HasRowLabels: true);

    private static Parser Text(string sample, Func<LineReader, object> read) =>
        new(Encoding.UTF8.GetBytes(sample), stream => read(new(stream, "input")));

    private static byte[] Mutate(byte[] file, Random random)
    {
        string text = Encoding.Latin1.GetString(file);
        for (int left = random.Next(1, 4); left > 0 && text.Length > 0; left--)
        {
            int at = random.Next(text.Length), length = Math.Min(random.Next(1, 12), text.Length - at);
            (string word, Match near) = (s_words[random.Next(s_words.Length)], Word().Match(text, at));
            text = random.Next(10) switch
            {
                0 => text[..at],
                1 => text.Remove(at, length),
                2 => text.Insert(random.Next(text.Length), text.Substring(at, length)),
                3 => text[..at] + (char)(text[at] ^ (1 << random.Next(8))) + text[(at + 1)..],
                4 => text.Insert(at, word),
                5 => text.Insert(at, string.Concat(Enumerable.Repeat(text.Substring(at, length), random.Next(2000)))),
                6 when near.Success => text.Length > 10_000 ? text : text.Replace(near.Value, word),
                _ => text.Remove(near.Index, near.Length).Insert(near.Index, word),
            };
        }

        return Encoding.Latin1.GetBytes(text);
    }

    private sealed record Parser(byte[] Sample, Func<Stream, object> Read)
    {
        public long MostBytes { get; init; } = 200 << 20;

        /// <summary>Puts the sample into its container, after the damage.</summary>
        public Func<byte[], byte[]> Pack { get; init; } = file => file;
    }
}
