using System.Globalization;

namespace NativeSdp.Tests;

/// <summary>Small problems as files, and the comparison of the tables that come of them.</summary>
internal static class Planted
{
    /// <summary>Rank 2, 60 x 45.</summary>
    public static (double[,] Matrix, MatrixEntry[] Entries) Ratings(double share = 0.5, double noise = 0)
    {
        var random = new Random(1);
        double[,] matrix = CompletionTests.LowRank(random, 60, 45, 2);
        MatrixEntry[] entries = CompletionTests.Sample(random, matrix, share, noise);
        random.Shuffle(entries);
        return (matrix, entries);
    }

    /// <summary>With a prefix the labels are words, whose order depends on where they first appear.</summary>
    public static string Triples(IEnumerable<MatrixEntry> entries, string prefix = "") => string.Concat(
        entries.Select(at => Guard.Text($"{prefix}{at.Row + 1},{prefix}{at.Column + 1},{at.Value:R}\n")));

    /// <summary>Writes runs of the entries, each under a header, and returns the files' pattern.</summary>
    public static string WriteShards(this Scratch files, MatrixEntry[] entries, int count, string prefix = "")
    {
        foreach ((int rank, MatrixEntry[] run) in entries.Chunk((entries.Length + count - 1) / count).Index())
        {
            files.Write($"part-{rank}.csv", "row,column,value\n" + Triples(run, prefix));
        }

        return files["part-{rank}.csv"];
    }

    /// <summary>The numbers of a table that has a header and row labels.</summary>
    public static double[,] Numbers(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Skip(1).Select(line => line.Split(',')[1..])];
        return Dense.Of(rows.Length, rows[0].Length, (i, j) => double.Parse(rows[i][j], CultureInfo.InvariantCulture));
    }

    /// <summary>The same words in the same cells, and numbers that are near.</summary>
    public static void AssertSameTable(string expectedPath, string actualPath, double tolerance = 1e-4)
    {
        static string[] Cells(string path) => File.ReadAllText(path).Split(',', '\n');
        (string[] expected, string[] actual) = (Cells(expectedPath), Cells(actualPath));
        Assert.Equal(expected.Length, actual.Length);
        foreach ((string first, string second) in expected.Zip(actual).Where(pair => pair.First != pair.Second))
        {
            Expect.Near(
                double.Parse(first, CultureInfo.InvariantCulture), double.Parse(second, CultureInfo.InvariantCulture),
                tolerance);
        }
    }
}
