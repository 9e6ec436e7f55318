using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

/// <summary>
/// A solution with X as a factor: a line "nsdp-factor version columns entries", y on one line, a line for each row of R
/// through all blocks, and the entries of S as in CSDP's layout.
/// </summary>
internal static class FactorFile
{
    private const string Mark = "nsdp-factor";
    private const int Version = 1;

    public static bool Recognizes(ReadOnlySpan<byte> start) => start.TrimStart(" \t\r\n"u8).StartsWith("nsdp-factor"u8);

    public static void Write(LinearSolution solution, TextOutput output)
    {
        FactoredPoint point = solution.ToFactor(floor: 1e-14);
        Span<double> slack = solution.Factored is null ? solution.Point.S : point.Slack;
        output.Write(Mark + " ").Write(Version, ' ').Write(point.Rank, ' ').Write(slack.Length - slack.Count(0), '\n');
        output.WriteLine(solution.Y, ' ');
        for (int node = 0; node < solution.Layout.Nodes && point.Rank > 0; node++)
        {
            output.WriteLine(point.Row(node), ' ');
        }

        for (int k = 0; k < slack.Length; k++)
        {
            if (slack[k] != 0)
            {
                Entry entry = solution.Layout.EntryAt(solution.Factored is null ? k : point.Places[k], slack[k]);
                SdpaProblemWriter.WriteEntry(
                    output, 1, entry with { Value = slack[k] / PackedTriangle.Weight(entry.Row, entry.Column) });
            }
        }
    }

    public static LinearSolution Read(LineReader lines, LinearProblem problem)
    {
        var tokens = new SdpaTokens(lines);
        (int rank, int entries) = ReadHeader(tokens);
        if (!problem.HasFactor)
        {
            throw lines.Error($"a factor fits only a problem with matrix and nonnegative blocks, and no bounds.");
        }

        var solution = new LinearSolution(problem);
        CsdpSolution.ReadMultipliers(tokens, solution.Y);
        List<double> factor = [];
        for (int node = 0; node < problem.Layout.Nodes && rank > 0; node++)
        {
            if ((tokens.NextLine() ? tokens.CountWordsLeft() : 0) != rank)
            {
                throw lines.Error(
                    $"row {node + 1} of the factor's {problem.Layout.Nodes} needs {rank} numbers. "
                    + $"The file may be cut off.");
            }

            for (int column = 0; column < rank; column++)
            {
                factor.Add(Numbers.ParseFinite(tokens.Take(), lines, "an entry of the factor"));
            }
        }

        SortedDictionary<int, double> slack = ReadSlack(tokens, problem.Layout, entries);
        var point = new FactoredPoint(problem.Layout);
        point.Reshape(rank, [.. slack.Keys]);
        CollectionsMarshal.AsSpan(factor).CopyTo(point.Factor);
        slack.Values.ToArray().CopyTo(point.Slack);
        solution.Store(point);
        return solution;
    }

    private static (int Rank, int Entries) ReadHeader(SdpaTokens tokens)
    {
        _ = tokens.Take(Mark);
        int version = Numbers.ParseWhole(tokens.Take(), tokens.Lines, "the version", 1, int.MaxValue);
        return version > Version
            ? throw tokens.Lines.Error(
                $"the factor has format version {version}, and this release reads up to {Version}.")
            : (Numbers.ParseWhole(tokens.Take(), tokens.Lines, "the number of columns", 0, BlockLayout.MaxOrder),
                Numbers.ParseWhole(tokens.Take(), tokens.Lines, "the number of entries", 0, BlockLayout.MaxDimension));
    }

    private static SortedDictionary<int, double> ReadSlack(SdpaTokens tokens, BlockLayout layout, int count)
    {
        SortedDictionary<int, double> slack = [];
        while (tokens.NextLine())
        {
            Entry entry = tokens.TakeEntry(layout, 1, 1).Entry;
            if (!slack.TryAdd(layout.Place(entry), entry.Value * PackedTriangle.Weight(entry.Row, entry.Column)))
            {
                throw tokens.Lines.Error($"this entry was given before.");
            }
        }

        return slack.Count == count ? slack
            : throw tokens.Lines.Error(
                $"the header promises {count} entries of S, and there are {slack.Count}. The file may be cut off.");
    }
}
