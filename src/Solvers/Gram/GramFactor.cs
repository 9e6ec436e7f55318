namespace NativeSdp;

/// <summary>
/// A positive semidefinite matrix W = R R', held as R. For distances, the rows of R are the points. A solver writes
/// orthogonal columns, the longest first.
/// </summary>
public sealed class GramFactor
{
    /// <summary>The zero matrix, with room for a rank up to <paramref name="maxRank"/>.</summary>
    public GramFactor(int order, int maxRank)
    {
        Guard.Range(order > 0, order, nameof(order), "positive");
        Guard.Range(maxRank >= 0 && maxRank <= order, maxRank, nameof(maxRank), "from 0 to the order");
        MemoryBudget.RequireArrays(Bytes(order, maxRank), (long)order * RowBlock.WidthFor(maxRank), "The factor");
        (MaxRank, Block) = (maxRank, new(new((long)order * RowBlock.WidthFor(maxRank)), order, RowBlock.WidthFor(0)));
    }

    /// <summary>The number of rows of R.</summary>
    public int Order => Block.Rows;

    /// <summary>The number of columns of R.</summary>
    public int Rank { get; private set; }

    /// <summary>The most columns that there is room for.</summary>
    public int MaxRank { get; }

    internal RowBlock Block { get; private set; }

    /// <summary>An entry of W.</summary>
    public double this[int row, int column] => Vectors.Dot(Row(row), Row(column));

    /// <summary>A row of R.</summary>
    public ReadOnlySpan<double> Row(int row)
    {
        Guard.Range(row >= 0 && row < Order, row, nameof(row), "at least 0 and less than the order");
        return Block.Row(row)[..Rank];
    }

    /// <summary>The distance between two rows of R.</summary>
    public double Distance(int from, int to)
    {
        ReadOnlySpan<double> first = Row(from), second = Row(to);
        double distance = 0;
        for (int j = 0; j < Rank; j++)
        {
            distance = double.Hypot(distance, first[j] - second[j]);
        }

        return distance;
    }

    /// <summary>Replaces R, for use as a start.</summary>
    /// <param name="rank">Its number of columns.</param>
    /// <param name="rows">Its numbers, row after row.</param>
    public void Set(int rank, ReadOnlySpan<double> rows)
    {
        Guard.Range(rank >= 0 && rank <= MaxRank, rank, nameof(rank), "from 0 to MaxRank");
        Guard.Length(rows.Length, (long)Order * rank, nameof(rows));
        Guard.Finite(rows, nameof(rows));
        Reshape(0, rank);
        for (int i = 0; i < Order; i++)
        {
            rows.Slice(i * rank, rank).CopyTo(Block.Row(i));
        }
    }

    internal static long Bytes(long order, int maxRank) => sizeof(double) * order * RowBlock.WidthFor(maxRank);

    /// <summary>Columns of zeros, to be filled.</summary>
    internal static GramFactor Zero(int order, int rank)
    {
        var factor = new GramFactor(order, rank);
        factor.Reshape(0, rank);
        return factor;
    }

    /// <summary>Keeps the first columns, and fills up with zero ones.</summary>
    internal void Reshape(int kept, int rank) => (Block, Rank) = (Block.Resize(kept, rank), rank);

    internal void CopyFrom(GramFactor source, double scale = 1)
    {
        (Block, Rank) = (source.Block.In(Block.Storage), source.Rank);
        Vectors.Scale(scale, source.Block.Span, Block.Span);
    }
}
