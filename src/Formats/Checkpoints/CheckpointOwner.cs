using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

/// <summary>What a checkpoint belongs to: the same for any number of shards and any order of the entries.</summary>
/// <param name="Rows">Of the matrix.</param>
/// <param name="Columns">Of the matrix; 0 for a Gram matrix.</param>
/// <param name="Entries">The number of distinct ones.</param>
/// <param name="Fingerprint">The sum of a hash of each.</param>
/// <param name="Setting">
/// λ as it was asked for, or NaN where validation chooses it. For a Gram matrix, a hash of the options that state the
/// problem and choose the method.
/// </param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CheckpointOwner(int Rows, int Columns, long Entries, long Fingerprint, double Setting)
{
    public int HighestRank => IsGram ? Rows : Math.Min(Rows, Columns);

    private bool IsGram => Columns == 0;

    private string Size => IsGram
        ? Guard.Text($"{Entries:N0} entries of a Gram matrix of order {Rows:N0}")
        : Guard.Text($"{Entries:N0} entries of a {Rows:N0} x {Columns:N0} matrix");

    private string Lambda =>
        Setting == 0 ? "no lambda" : double.IsNaN(Setting) ? "lambda auto" : Guard.Text($"lambda {Setting}");

    public static CheckpointOwner Of(CompletionProblem problem, double lambda) => new(problem.Rows, problem.Columns,
        problem.Pairs!.TotalCount, FingerprintOf(problem.DistinctEntries(), problem.Shards), lambda);

    public static CheckpointOwner Of(GramProblem problem, GramOptions options)
    {
        GramStructure structure = problem.Structure;
        double[] settings =
        [
            structure.AreDistances ? 1 : 0, (int)options.Method, options.Rank ?? 0, options.NoiseBound ?? 0,
            options.Penalty ?? 0,
        ];
        return new(problem.Order, 0, structure.TotalCount, FingerprintOf(problem.DistinctEntries(), structure.Shards),
            settings.Aggregate(0UL, Hash) >> 11);
    }

    public string DifferenceFrom(CheckpointOwner run) =>
        Size != run.Size ? $"the checkpoint belongs to other data: it is of {Size}, and the input has {run.Size}."
        : Fingerprint != run.Fingerprint
            ? $"the checkpoint belongs to other data: it too is of {Size}, but places or values differ."
        : IsGram ? "the checkpoint is of a run with another --distances, --rank, --noise, --penalty or --method."
        : $"the checkpoint is of a run with {Lambda}, and this one has {run.Lambda}.";

    private static ulong Hash(ulong bits) => new SeededRandom(bits).NextBits();

    private static ulong Hash(ulong bits, double value) => Hash(bits ^ BitConverter.DoubleToUInt64Bits(value + 0));

    private static long FingerprintOf(MatrixEntry[] entries, Shards shards)
    {
        long sum = 0;
        foreach ((int row, int column, double value) in entries)
        {
            sum += (long)Hash(Hash(((ulong)row << 32) | (uint)column), value);
        }

        return shards.Each(sum).Aggregate((first, second) => first + second);
    }
}
