using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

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
        Best = 16,
    }

    private static ReadOnlySpan<byte> Signature => "NSDPCHKP"u8;

    public static void Save(Checkpoint checkpoint, CheckpointOwner owner, Stream stream)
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
    public static Checkpoint Load(Stream stream, string name, CheckpointOwner owner)
    {
        using var input = new SealedReader(stream, name, "checkpoint", Signature, Version);
        Header header = ReadHeader(input);
        if (header.Owner != owner)
        {
            throw new InputException(name, 0, header.Owner.DifferenceFrom(owner));
        }

        Checkpoint checkpoint = header.NewCheckpoint();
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
    public static Checkpoint? Share(Checkpoint? first, CheckpointOwner owner, Shards shards)
    {
        if (shards.From<Header>(0, first is null ? [] : [Header.Of(first, owner)]) is not [Header header])
        {
            return null;
        }

        Checkpoint checkpoint = first ?? header.NewCheckpoint();
        Array.ForEach(FactorsOf(checkpoint), factor => shards.Broadcast(factor.Block.Span));
        return checkpoint;
    }

    private static GramFactor[] FactorsOf(Checkpoint checkpoint) =>
        checkpoint.Best is { } best ? [checkpoint.Factor, best] : [checkpoint.Factor];

    private static Header ReadHeader(SealedReader input)
    {
        Header header = default;
        input.Read(new Span<Header>(ref header));
        input.CheckSeal();
        int most = header.Owner.HighestRank;
        return Math.Min(header.Rank, header.BestRank) >= 0 && Math.Max(header.Rank, header.BestRank) <= most
            ? header
            : throw input.Damaged();
    }

    /// <summary>As it is stored, without padding.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(
        CheckpointOwner Owner, int Rank, int BestRank, Marks Marks, int Rises, double Penalty, double NextLambda,
        double BestLambda, double LeastError, double LastError)
    {
        public static Header Of(Checkpoint checkpoint, CheckpointOwner owner)
        {
            Marks marks = (checkpoint.IsAdm ? Marks.Adm : 0) | (checkpoint.IsFinished ? Marks.Finished : 0);
            return checkpoint.Walk is { } walk
                ? new(owner, checkpoint.Factor.Rank, walk.Best.Rank,
                    marks | Marks.Walk | (walk.IsOver ? Marks.WalkIsOver : 0), walk.Rises, checkpoint.Penalty,
                    walk.Lambda, walk.BestLambda, walk.LeastError, walk.LastError)
                : new(owner, checkpoint.Factor.Rank, checkpoint.Best?.Rank ?? 0,
                    marks | (checkpoint.Best is null ? 0 : Marks.Best), 0, checkpoint.Penalty, 0, 0, 0, 0);
        }

        /// <summary>With factors of the right size, all zero.</summary>
        public Checkpoint NewCheckpoint() => new(NewFactor(Rank))
        {
            Penalty = Penalty,
            IsAdm = Marks.HasFlag(Marks.Adm),
            IsFinished = Marks.HasFlag(Marks.Finished),
            Best = Marks.HasFlag(Marks.Best) ? NewFactor(BestRank) : null,
            Walk = !Marks.HasFlag(Marks.Walk) ? null : new(NextLambda, NewFactor(BestRank))
            {
                BestLambda = BestLambda,
                LeastError = LeastError,
                LastError = LastError,
                Rises = Rises,
                IsOver = Marks.HasFlag(Marks.WalkIsOver),
            },
        };

        private GramFactor NewFactor(int rank) => GramFactor.Zero(Owner.Rows + Owner.Columns, rank);
    }
}
