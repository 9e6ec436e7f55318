using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// An operator with one constraint for each given pair of rows. Threads take whole rows, and each pair is visited from
/// both ends, so no two threads write to one place and the sums do not depend on their number.
/// </summary>
internal abstract class PairOperator(PairPattern pairs, Workers workers)
    : GramOperator(pairs.Order, pairs.Count), IParallelJob
{
    private const long LeastWorkToShare = 100_000;
    private readonly AlignedArray _upperMultipliers = new(pairs.Count);
    private Pass _pass;
    private bool _upper;
    private RowBlock _first, _second, _result;
    private AlignedArray _measured;

    private enum Pass
    {
        Measure,
        Transpose,
        Adjoint,
        GaussNewton,
        Newton,
    }

    public PairPattern Pairs => pairs;

    public override long TotalCount => pairs.TotalCount;

    public override Shards Shards => pairs.Shards;

    public static long Bytes(PairPattern pairs) => sizeof(double) * ((long)pairs.Count + (2L * pairs.Order));

    public override void Measure(RowBlock left, RowBlock right, AlignedArray result)
    {
        (_first, _second, _measured) = (left, right, result);
        Run(Pass.Measure, upper: false, left.Width);
    }

    public override void LoadAdjoint(AlignedArray multipliers)
    {
        base.LoadAdjoint(multipliers);
        Run(Pass.Transpose, upper: true, 1);
    }

    public override void MultiplyAdjoint(RowBlock block, RowBlock result) =>
        RunBoth(Pass.Adjoint, block, block, result);

    public override void MultiplyAdjointSide(RowBlock block, RowBlock result, bool beforeSplit)
    {
        (_first, _second, _result) = (block, block, result);
        result.Span[..(beforeSplit ? Split * result.Width : 0)].Clear();
        Run(Pass.Adjoint, upper: beforeSplit, block.Width);
        Shards.Sum(beforeSplit ? result.Span[..(Split * result.Width)] : result.Span[(Split * result.Width)..]);
    }

    public override void Curvature(RowBlock factor, RowBlock direction, bool newton, RowBlock result) =>
        RunBoth(newton ? Pass.Newton : Pass.GaussNewton, factor, direction, result);

    [MethodImpl(Vectors.Hot)]
    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        SparsePattern pattern = _upper ? pairs.Upper : pairs.Lower;
        if (_pass == Pass.Transpose)
        {
            TransposeMultipliers(share);
            return;
        }

        // Few enough rows that they are still in the nearest cache when they are used again.
        Span<double> changes = stackalloc double[64];
        AlignedArray multipliers = _upper ? _upperMultipliers : Multipliers;
        (int first, int end) = pattern.RowsOf(share);
        for (int row = first; row < end; row++)
        {
            ReadOnlySpan<int> others = pattern.IndicesOf(row);
            int start = pattern.Start(row);
            if (_pass == Pass.Measure)
            {
                MeasureRow(1, row, others, _first, _second, _measured.Span.Slice(start, others.Length));
                continue;
            }

            Span<double> result = _result.Row(row);
            if (!_upper)
            {
                result.Clear();
            }

            for (int k = 0; _pass != Pass.Adjoint && k < others.Length; k += changes.Length)
            {
                ReadOnlySpan<int> some = others.Slice(k, Math.Min(changes.Length, others.Length - k));
                MeasureRow(2, row, some, _first, _second, changes[..some.Length]);
                AddAdjointRow(changes, row, some, _first, result);
            }

            if (_pass != Pass.GaussNewton)
            {
                AddAdjointRow(multipliers.Span[start..], row, others, _second, result);
            }
        }
    }

    /// <summary>Writes scale * A((L R' + R L') / 2) for the pairs of a row with the others.</summary>
    protected abstract void MeasureRow(
        double scale, int row, ReadOnlySpan<int> others, RowBlock left, RowBlock right, Span<double> result);

    /// <summary>Adds these pairs' part of a row of A*(y) block.</summary>
    protected abstract void AddAdjointRow(
        ReadOnlySpan<double> multipliers, int row, ReadOnlySpan<int> others, RowBlock block, Span<double> result);

    [MethodImpl(Vectors.Hot)]
    private void TransposeMultipliers(Share share)
    {
        (int first, int length) = share.Of(Count);
        ReadOnlySpan<int> sources = pairs.Sources.Slice(first, length);
        Span<double> from = Multipliers, to = _upperMultipliers.Span.Slice(first, length);
        for (int k = 0; k < sources.Length; k++)
        {
            to[k] = from[sources[k]];
        }
    }

    private void RunBoth(Pass pass, RowBlock first, RowBlock second, RowBlock result)
    {
        (_first, _second, _result) = (first, second, result);
        Run(pass, upper: false, first.Width);
        Run(pass, upper: true, first.Width);
        Shards.Sum(result.Span);
    }

    private void Run(Pass pass, bool upper, int width)
    {
        (_pass, _upper) = (pass, upper);
        workers.Run(this, split: (long)Count * width >= LeastWorkToShare);
    }
}
