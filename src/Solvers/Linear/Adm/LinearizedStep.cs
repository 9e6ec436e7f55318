namespace NativeSdp;

/// <summary>M = λ I with λ above the eigenvalues of A A': step (12) of Jiao, Huang and Chen.</summary>
internal sealed class LinearizedStep : IMultiplierStep
{
    private readonly SparseMatrix _rows;
    private readonly bool _adapts;
    private readonly double _floor;
    private readonly AlignedArray _gradient, _change, _work;
    private double _lambda;
    private bool _hasGradient;

    public LinearizedStep(SparseMatrix rows, StepRule rule)
    {
        (_rows, _adapts) = (rows, rule == StepRule.BarzilaiBorwein);
        (_gradient, _change, _work) = (new(rows.Rows), new(rows.Rows), new(rows.Rows));

        // A row has norm 1 unless it is empty.
        _floor = Math.Max(1, _adapts ? new RowProducts(rows).FrobeniusNorm() : LargestEigenvalue(rows));
    }

    public string Name => "linearized-adm";

    public void Reset() => (_lambda, _hasGradient) = (_floor, false);

    public void Solve(Span<double> r) => Vectors.Scale(1 / _lambda, r);

    /// <summary>(43): λ = max(|z|² / Δy'z, |A A'|_F), where z is the change of A (A'y + S - C).</summary>
    public void Observe(ReadOnlySpan<double> step, ReadOnlySpan<double> g, ReadOnlySpan<double> u)
    {
        if (!_adapts)
        {
            return;
        }

        _rows.Multiply(g, _change);
        _rows.Multiply(u, _work);
        Vectors.Combine(1, _change, -1, _work, _work);
        Vectors.Combine(1, _work, -1, _gradient, _change);
        _work.Span.CopyTo(_gradient);
        double curvature = Vectors.Dot(step, _change), estimate = Vectors.Dot(_change, _change) / curvature;
        _lambda = _hasGradient && curvature > 0 && double.IsFinite(estimate) ? Math.Max(estimate, _floor) : _floor;
        _hasGradient = true;
    }

    private static double LargestEigenvalue(SparseMatrix rows)
    {
        const double Accuracy = 1e-4;
        if (rows.Rows > 1)
        {
            var lanczos = new Arpack(rows.Rows, 1);
            new SeededRandom(1).FillGaussian(lanczos.Start);
            if (lanczos.FindLargest(new Product(rows), 1, Accuracy, maxProducts: 5000) == 1)
            {
                return lanczos.Values[0] * (1 + (10 * Accuracy));
            }
        }

        return new RowProducts(rows).FrobeniusNorm();
    }

    private sealed class Product(SparseMatrix rows) : ISymmetricOperator
    {
        private readonly double[] _between = new double[rows.Columns];

        public int Order => rows.Rows;

        public void Apply(MatrixView block, MatrixView result)
        {
            Array.Clear(_between);
            rows.AddTransposed(1, block.Column(0), _between);
            rows.Multiply(_between, result.Column(0));
        }
    }
}
