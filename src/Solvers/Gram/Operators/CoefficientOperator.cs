using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// A(W) = the sum of each class of entries. Every entry takes part, so products go through BLAS, on panels of columns
/// that stay in cache.
/// </summary>
internal sealed class CoefficientOperator : ComposedOperator, IParallelJob
{
    private const int Panel = 48;
    private const long LeastWorkToShare = 500_000;
    private readonly EntryClasses _classes;
    private readonly Workers _workers;
    private readonly AlignedArray[] _panels, _sums;
    private readonly AlignedArray _scaled;
    private RowBlock _left, _right, _result;
    private bool _measuring;

    public CoefficientOperator(EntryClasses classes, bool balance, int maxWidth, Workers workers)
        : base(classes.Order, classes.Count, maxWidth)
    {
        (_classes, _workers, _scaled) = (classes, workers, new(Count));
        _panels = [.. Enumerable.Range(0, workers.Count).Select(_ => new AlignedArray(Panel * Order))];
        _sums = [.. Enumerable.Range(0, workers.Count).Select(_ => new AlignedArray(Count))];
        Scales = Array.ConvertAll(classes.Sizes, size => balance ? 1 / Math.Sqrt(size) : 1);
        for (int row = 0; row < Order; row++)
        {
            foreach (int number in classes.Row(row))
            {
                Masses[row] += 2 * Scales[number] * Scales[number] / Order;
            }
        }

        SettleMasses();
    }

    public static long Bytes(EntryClasses classes, long maxWidth, long threads) =>
        Bytes(classes.Order, classes.Count, maxWidth)
        + (sizeof(double) * (threads + 1) * (((long)Panel * classes.Order) + classes.Count));

    public override void Measure(RowBlock left, RowBlock right, AlignedArray result)
    {
        (_left, _right, _measuring) = (left, right, true);
        foreach (AlignedArray sums in _sums)
        {
            sums.Span.Clear();
        }

        Run();
        for (int k = 1; k < _sums.Length; k++)
        {
            Vectors.AddScaled(1, _sums[k], _sums[0]);
        }

        Vectors.Multiply(_sums[0], Scales, result);
    }

    public override double NormSquared() => _classes.Sizes.Zip(Scales!, (size, scale) => size * scale * scale).Max();

    public override double AdjointNormSquared(ReadOnlySpan<double> multipliers)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            double entry = Scales![k] * multipliers[k];
            sum += _classes.Sizes[k] * entry * entry;
        }

        return sum;
    }

    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        for (int first = share.Index * Panel; first < Order; first += share.Count * Panel)
        {
            int columns = Math.Min(Panel, Order - first);
            if (_measuring)
            {
                MeasurePanel(first, _panels[share.Index].AsMatrix(Order - first, columns), _sums[share.Index]);
            }
            else
            {
                MultiplyPanel(first, _panels[share.Index].AsMatrix(Order, columns));
            }
        }
    }

    protected override void MultiplyAdjoint(AlignedArray multipliers, RowBlock block, RowBlock result)
    {
        Vectors.Multiply(multipliers, Scales, _scaled);
        (_left, _result, _measuring) = (block, result, false);
        Run();
    }

    private void Run() => _workers.Run(this, split: (long)Order * Order * (_left.Width + 8) >= LeastWorkToShare);

    /// <summary>The panel takes L R' + R L' from its diagonal down.</summary>
    [MethodImpl(Vectors.Hot)]
    private void MeasurePanel(int first, MatrixView panel, Span<double> sums)
    {
        MatrixView left = _left.Transposed.ColumnRange(first, panel.Rows);
        MatrixView right = _right.Transposed.ColumnRange(first, panel.Rows);
        bool same = _left.Storage.IsSameAs(_right.Storage);
        Blas.Multiply(left, right.ColumnRange(0, panel.Columns), panel, transposeA: true, alpha: same ? 2 : 1);
        if (!same)
        {
            Blas.Multiply(right, left.ColumnRange(0, panel.Columns), panel, transposeA: true, beta: 1);
        }

        for (int j = 0; j < panel.Columns; j++)
        {
            ReadOnlySpan<int> numbers = _classes.Row(first + j)[(first + j)..];
            Span<double> entries = panel.Column(j).Slice(j, numbers.Length);
            entries[0] /= 2;
            for (int i = 0; i < numbers.Length; i++)
            {
                sums[numbers[i]] += entries[i];
            }
        }
    }

    [MethodImpl(Vectors.Hot)]
    private void MultiplyPanel(int first, MatrixView panel)
    {
        ReadOnlySpan<double> multipliers = _scaled;
        for (int j = 0; j < panel.Columns; j++)
        {
            ReadOnlySpan<int> numbers = _classes.Row(first + j);
            Span<double> entries = panel.Column(j)[..numbers.Length];
            for (int i = 0; i < numbers.Length; i++)
            {
                entries[i] = multipliers[numbers[i]];
            }
        }

        MatrixView result = _result.Transposed.ColumnRange(first, panel.Columns);
        if (_left.Width == 1)
        {
            Blas.Multiply(panel, _left.Span, result.Data, transpose: true);
        }
        else
        {
            Blas.Multiply(_left.Transposed, panel, result);
        }
    }
}
