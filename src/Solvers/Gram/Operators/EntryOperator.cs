using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>A(W) = W_ij for each pair.</summary>
internal sealed class EntryOperator : PairOperator
{
    public EntryOperator(PairPattern pairs, Workers workers, int split = 0)
        : base(pairs, workers)
    {
        Split = split;
        for (int row = 0; row < Order; row++)
        {
            // Across a split, a row meets only the other side, which makes half of R'R.
            Masses[row] = pairs.Degree(row) / (split == 0 ? 2.0 * Order : 4.0 * (row < split ? Order - split : split));
        }

        SettleMasses();
    }

    public override double NormSquared() => 1;

    public override double AdjointNormSquared(ReadOnlySpan<double> multipliers)
    {
        double sum = Vectors.Dot(multipliers, multipliers);
        for (int row = 0; row < Order; row++)
        {
            if (Pairs.Lower.IndicesOf(row) is [.., int last] && last == row)
            {
                sum += Math.Pow(multipliers[Pairs.Lower.Start(row + 1) - 1], 2);
            }
        }

        return Shards.Sum(sum) / 2;
    }

    [MethodImpl(Vectors.Hot)]
    protected override void MeasureRow(
        double scale, int row, ReadOnlySpan<int> others, RowBlock left, RowBlock right, Span<double> result)
    {
        bool same = left.Storage.IsSameAs(right.Storage);
        result.Clear();
        RowKernels.AddDots(same ? scale : scale / 2, left.Row(row), right, others, result);
        if (!same)
        {
            RowKernels.AddDots(scale / 2, right.Row(row), left, others, result);
        }
    }

    // A diagonal pair is in both lists, so it too gets its two halves.
    [MethodImpl(Vectors.Hot)]
    protected override void AddAdjointRow(
        ReadOnlySpan<double> multipliers, int row, ReadOnlySpan<int> others, RowBlock block, Span<double> result) =>
        RowKernels.AddCombination(0.5, multipliers, block, others, result);
}
