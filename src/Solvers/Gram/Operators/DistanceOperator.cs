using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>A(W) = W_ii + W_jj - 2 W_ij for each pair: a squared distance. A*(y) is a weighted Laplacian.</summary>
internal sealed class DistanceOperator : PairOperator
{
    private readonly double[] _rowSums;
    private readonly SparseCholesky? _laplacian;
    private readonly double _pairMass;

    public DistanceOperator(PairPattern pairs, Workers workers)
        : base(pairs, workers)
    {
        (_rowSums, _pairMass) = (new double[Order], 2.0 / Math.Max(TotalCount, 1));
        for (int row = 0; row < Order; row++)
        {
            Masses[row] = _pairMass * pairs.Degree(row);
        }

        SettleMasses();
        _laplacian = TryFactorLaplacian();
    }

    public override bool IgnoresTranslation => true;

    public static new long Bytes(PairPattern pairs) =>
        PairOperator.Bytes(pairs) + (160L * pairs.Order)
            + (pairs.Shards.IsWhole ? (12 * MostFill(pairs)) + (40L * pairs.Count) : 0);

    public override double NormSquared() => 2 + (2 * Enumerable.Range(0, Order).Max(Pairs.Degree));

    public override double AdjointNormSquared(ReadOnlySpan<double> multipliers)
    {
        Array.Clear(_rowSums);
        for (int row = 0, k = 0; row < Order; row++)
        {
            foreach (int other in Pairs.Lower.IndicesOf(row))
            {
                _rowSums[row] += multipliers[k];
                _rowSums[other] += multipliers[k++];
            }
        }

        Shards.Sum(_rowSums);
        return Vectors.Dot(_rowSums, _rowSums) + (2 * Shards.Sum(Vectors.Dot(multipliers, multipliers)));
    }

    /// <summary>Σ (R_i - R_j)(R_i - R_j)' over the pairs.</summary>
    public override void Metric(RowBlock factor, RowBlock scratch, MatrixView metric)
    {
        scratch.Span.Clear();
        AddLaplacian(1, factor, scratch);
        Blas.Multiply(factor.Transposed, scratch.Transposed, metric, transposeB: true);
        Shards.Sum(metric.Data);
    }

    public override void AddMass(double weight, RowBlock block, RowBlock result)
    {
        if (_laplacian is null)
        {
            base.AddMass(weight, block, result);
        }
        else
        {
            AddLaplacian(weight * _pairMass, block, result);
        }
    }

    public override void SolveMass(RowBlock block)
    {
        if (_laplacian is null)
        {
            base.SolveMass(block);
        }
        else
        {
            _laplacian.Solve(block);
        }

        block.Centre();
    }

    // From the differences, which keep their digits where the points are far from the centre.
    [MethodImpl(Vectors.Hot)]
    protected override void MeasureRow(
        double scale, int row, ReadOnlySpan<int> others, RowBlock left, RowBlock right, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> lefts = Vectors.Wide(left.Span), rights = Vectors.Wide(right.Span);
        int width = left.Width / Vector<double>.Count, own = row * width;
        for (int k = 0; k < others.Length; k++)
        {
            Vector<double> sum = default;
            for (int j = 0, other = others[k] * width; j < width; j++)
            {
                sum += (lefts[own + j] - lefts[other + j]) * (rights[own + j] - rights[other + j]);
            }

            result[k] = scale * Vector.Sum(sum);
        }
    }

    [MethodImpl(Vectors.Hot)]
    protected override void AddAdjointRow(
        ReadOnlySpan<double> multipliers, int row, ReadOnlySpan<int> others, RowBlock block, Span<double> result)
    {
        ReadOnlySpan<double> all = block.Span;
        for (int k = 0; block.Width == 1 && k < others.Length; k++)
        {
            result[0] += multipliers[k] * (all[row] - all[others[k]]);
        }

        ReadOnlySpan<Vector<double>> rows = Vectors.Wide(all);
        Span<Vector<double>> sums = Vectors.Wide(result);
        for (int j = 0; j < sums.Length; j++)
        {
            Vector<double> own = rows[(row * sums.Length) + j], sum = default;
            for (int k = 0; k < others.Length; k++)
            {
                sum += multipliers[k] * (own - rows[(others[k] * sums.Length) + j]);
            }

            sums[j] += sum;
        }
    }

    private static long MostFill(PairPattern pairs) =>
        Math.Min(Math.Min(20L * (pairs.Count + pairs.Order), (long)pairs.Order * pairs.Order / 2), int.MaxValue / 2);

    /// <summary>
    /// A long graph bends easily, which only its Laplacian knows. One with short paths, like a random graph, needs no
    /// more than the diagonal, and its factor would be dense. A shard has too little of the graph.
    /// </summary>
    private SparseCholesky? TryFactorLaplacian()
    {
        double meanDegree = Math.Max(2.0 * Count / Order, 3);
        if (!Shards.IsWhole || Count == 0 || (Order > 500 && Pairs.FindDepth() <= 2 * Math.Log(Order, meanDegree)))
        {
            return null;
        }

        var rows = new SparseMatrixBuilder(Order, Order, (2 * Count) + Order);
        for (int row = 0; row < Order; row++)
        {
            foreach (int other in (int[])[.. Pairs.Lower.IndicesOf(row), .. Pairs.Upper.IndicesOf(row)])
            {
                rows.Add(other, -_pairMass);
            }

            rows.Add(row, Masses[row]);
            rows.EndRow();
        }

        var factor = new SparseCholesky(rows.Build());
        if (factor.Count > MostFill(Pairs))
        {
            return null;
        }

        factor.Factor(shift: 1e-10 * MeanMass);
        return factor;
    }

    [MethodImpl(Vectors.Hot)]
    private void AddLaplacian(double weight, RowBlock block, RowBlock result)
    {
        Span<Vector<double>> rows = Vectors.Wide(block.Span), sums = Vectors.Wide(result.Span);
        int width = block.Width / Vector<double>.Count;
        for (int row = 0; row < Order; row++)
        {
            for (int j = 0; j < width; j++)
            {
                Vector<double> own = rows[(row * width) + j], sum = default;
                foreach (int other in Pairs.Lower.IndicesOf(row))
                {
                    Vector<double> pull = weight * (own - rows[(other * width) + j]);
                    sum += pull;
                    sums[(other * width) + j] -= pull;
                }

                sums[(row * width) + j] += sum;
            }
        }
    }
}
