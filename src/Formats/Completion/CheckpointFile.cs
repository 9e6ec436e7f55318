using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

/// <summary>What a checkpoint belongs to: the same for any number of shards and any order of the entries.</summary>
/// <param name="Rows">Of the matrix.</param>
/// <param name="Columns">Of the matrix.</param>
/// <param name="Entries">The number of distinct ones.</param>
/// <param name="Fingerprint">The sum of a hash of each.</param>
/// <param name="Lambda">As it was asked for; NaN where it is chosen by validation.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CheckpointOwner(int Rows, int Columns, long Entries, long Fingerprint, double Lambda)
{
    public static CheckpointOwner Of(CompletionProblem problem, double lambda)
    {
        static ulong Hash(ulong bits) => new SeededRandom(bits).NextBits();
        long sum = 0;
        foreach ((int row, int column, double value) in problem.DistinctEntries())
        {
            sum += (long)Hash(Hash(((ulong)row << 32) | (uint)column) ^ BitConverter.DoubleToUInt64Bits(value + 0));
        }

        long fingerprint = problem.Shards.Each(sum).Aggregate((first, second) => first + second);
        return new(problem.Rows, problem.Columns, problem.Pairs!.TotalCount, fingerprint, lambda);
    }
}

/// <summary>Checkpoints of a completion, in a binary format with a version and checksums.</summary>
internal static class CheckpointFile
{
    private const int Version = 1;

    [Flags]
    private enum Marks
    {
        Adm = 1,
        Finished = 2,
        Walk = 4,
        WalkIsOver = 8,
    }

    private static ReadOnlySpan<byte> Signature => "NSDPCHKP"u8;

    public static void Save(CompletionCheckpoint checkpoint, CheckpointOwner owner, Stream stream)
    {
        using var output = new SealedWriter(stream, Signature, Version);
        output.Write([Header.Of(checkpoint, owner)]);
        output.Seal();
        foreach (GramFactor factor in FactorsOf(checkpoint))
        {
            for (int row = 0; row < factor.Order; row++)
            {
                output.Write(factor.Row(row));
            }
        }

        output.Seal();
    }

    /// <summary>Refuses a checkpoint that has another owner.</summary>
    public static CompletionCheckpoint Load(Stream stream, string name, CheckpointOwner owner)
    {
        using var input = new SealedReader(stream, name, "checkpoint", Signature, Version);
        Header header = ReadHeader(input);
        CheckOwner(header.Owner, owner, name);
        CompletionCheckpoint checkpoint = header.NewCheckpoint();
        foreach (GramFactor factor in FactorsOf(checkpoint))
        {
            for (int row = 0; row < factor.Order; row++)
            {
                input.Read(factor.Block.Row(row)[..factor.Rank]);
            }
        }

        input.CheckSeal();
        input.CheckEnd();
        return checkpoint;
    }

    /// <summary>Whether the solve ended by itself. A file that is not a checkpoint throws.</summary>
    public static bool IsFinished(Stream stream, string name)
    {
        using var input = new SealedReader(stream, name, "checkpoint", Signature, Version);
        return ReadHeader(input).Marks.HasFlag(Marks.Finished);
    }

    /// <summary>Gives every process the first one's checkpoint, if it has one.</summary>
    public static CompletionCheckpoint? Share(CompletionCheckpoint? first, CheckpointOwner owner, Shards shards)
    {
        if (shards.From<Header>(0, first is null ? [] : [Header.Of(first, owner)]) is not [Header header])
        {
            return null;
        }

        CompletionCheckpoint checkpoint = first ?? header.NewCheckpoint();
        Array.ForEach(FactorsOf(checkpoint), factor => shards.Broadcast(factor.Block.Span));
        return checkpoint;
    }

    private static GramFactor[] FactorsOf(CompletionCheckpoint checkpoint) =>
        checkpoint.Walk is { } walk ? [checkpoint.Factor, walk.Best] : [checkpoint.Factor];

    private static Header ReadHeader(SealedReader input)
    {
        Header header = default;
        input.Read(new Span<Header>(ref header));
        input.CheckSeal();
        int most = Math.Min(header.Owner.Rows, header.Owner.Columns);
        return Math.Min(header.Rank, header.BestRank) >= 0 && Math.Max(header.Rank, header.BestRank) <= most
            ? header
            : throw input.Damaged();
    }

    private static void CheckOwner(CheckpointOwner found, CheckpointOwner expected, string name)
    {
        static string Size(CheckpointOwner owner) =>
            Guard.Text($"{owner.Entries:N0} entries of a {owner.Rows:N0} x {owner.Columns:N0} matrix");
        static string Lambda(CheckpointOwner owner) => owner.Lambda == 0 ? "no lambda"
            : double.IsNaN(owner.Lambda) ? "lambda auto"
            : Guard.Text($"lambda {owner.Lambda}");
        if (found != expected)
        {
            throw new InputException(name, 0,
                Size(found) != Size(expected)
                    ? $"the checkpoint belongs to other data: it is of {Size(found)}, and the input has {Size(expected)}."
                : found.Fingerprint != expected.Fingerprint
                    ? $"the checkpoint belongs to other data: it too is of {Size(found)}, but places or values differ."
                : $"the checkpoint is of a run with {Lambda(found)}, and this one has {Lambda(expected)}.");
        }
    }

    /// <summary>As it is stored, without padding.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(
        CheckpointOwner Owner, int Rank, int BestRank, Marks Marks, int Rises, double Penalty, double NextLambda,
        double BestLambda, double LeastError, double LastError)
    {
        public static Header Of(CompletionCheckpoint checkpoint, CheckpointOwner owner)
        {
            Marks marks = (checkpoint.IsAdm ? Marks.Adm : 0) | (checkpoint.IsFinished ? Marks.Finished : 0);
            return checkpoint.Walk is { } walk
                ? new(owner, checkpoint.Factor.Rank, walk.Best.Rank,
                    marks | Marks.Walk | (walk.IsOver ? Marks.WalkIsOver : 0), walk.Rises, checkpoint.Penalty,
                    walk.Lambda, walk.BestLambda, walk.LeastError, walk.LastError)
                : new(owner, checkpoint.Factor.Rank, 0, marks, 0, checkpoint.Penalty, 0, 0, 0, 0);
        }

        /// <summary>With factors of the right size, all zero.</summary>
        public CompletionCheckpoint NewCheckpoint() => new(NewFactor(Rank))
        {
            Penalty = Penalty,
            IsAdm = Marks.HasFlag(Marks.Adm),
            IsFinished = Marks.HasFlag(Marks.Finished),
            Walk = !Marks.HasFlag(Marks.Walk) ? null : new(NextLambda, NewFactor(BestRank))
            {
                BestLambda = BestLambda,
                LeastError = LeastError,
                LastError = LastError,
                Rises = Rises,
                IsOver = Marks.HasFlag(Marks.WalkIsOver),
            },
        };

        private GramFactor NewFactor(int rank)
        {
            var factor = new GramFactor(Owner.Rows + Owner.Columns, rank);
            factor.Reshape(0, rank);
            return factor;
        }
    }
}
