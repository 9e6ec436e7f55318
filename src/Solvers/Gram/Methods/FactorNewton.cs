namespace NativeSdp;

/// <summary>
/// Damped Gauss-Newton steps for μ |R|² + |A(R R') - b|² / 2 at a fixed rank, matrix-free. Where the residual does not
/// vanish it takes Newton's steps instead, by the rule of Fletcher and Xu.
/// </summary>
internal sealed class FactorNewton : ILinearSystem
{
    private const int MostProducts = 400;
    private readonly GramPoint _point;
    private readonly GramOperator _map;
    private readonly SolveControl _control;
    private readonly ConjugateGradient _solver;
    private readonly AlignedArray _direction, _quadratic, _metric, _inverse;
    private double _penalty, _damping, _caution;
    private bool _isNewton;

    public FactorNewton(GramPoint point, SolveControl control)
    {
        (_point, _map, _control) = (point, point.Map, control);
        long width = RowBlock.WidthFor(point.Factor.MaxRank);
        (_solver, _direction) = (new(_map.Order * width, control), new(_map.Order * width));
        (_quadratic, _metric, _inverse) = (new(_map.Count), new(width * width), new(width * width));
    }

    /// <summary>|(S + μI) R| / |R| before the last step.</summary>
    public double Gradient { get; private set; }

    /// <summary>How far the last step lowered the objective.</summary>
    public double Decrease { get; private set; }

    public static long Bytes(long order, long count, int maxRank)
    {
        long width = RowBlock.WidthFor(maxRank);
        return ConjugateGradient.Bytes(order * width)
            + (sizeof(double) * ((order * width) + count + (2 * width * width)));
    }

    /// <summary>Starts a run of steps on a changed point or penalty.</summary>
    public void Begin(double penalty) =>
        (_penalty, _caution, _isNewton) = (penalty, penalty == 0 ? 0.3 : 2, penalty != 0);

    /// <summary>False if the gradient is within the goal already, or the point could not be improved.</summary>
    public bool TryStep(double goal)
    {
        // The preconditioner takes the two sides to be balanced.
        _ = _map.Split > 0 && _point.TryDiagonalize();
        RowBlock factor = _point.Block, descent = factor.In(_solver.RightSide), direction = factor.In(_direction);
        double before = _point.Objective(_penalty);
        _point.Descent(_penalty, descent);
        (Gradient, Decrease) = (Vectors.Norm(descent.Span) / Vectors.Norm(factor.Span), 0);
        if (!(Gradient > goal) || !TryInvertMetric(ChooseDamping(descent)))
        {
            return false;
        }

        _solver.Solve(this, direction.Span, reduction: 0.1, MostProducts);
        double length = MoveAlong(direction);
        _caution = Math.Clamp(_caution * (length < 0.5 ? 4 : length > 0.9 ? 0.5 : 1), 1e-4, 100);
        _isNewton = _penalty != 0 || Decrease < 0.02 * before;
        _control.CountIteration();
        return Decrease > 0;
    }

    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result)
    {
        RowBlock direction = _point.Block.In(vector), product = _point.Block.In(result);
        _map.Curvature(_point.Block, direction, _isNewton, product);
        _map.AddMass(_damping, direction, product);
        if (_penalty != 0)
        {
            Vectors.AddScaled(_penalty, direction.Span, product.Span);
        }
    }

    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result)
    {
        RowBlock product = _point.Block.In(result);
        Blas.Multiply(
            _inverse.AsMatrix(product.Width, product.Width), product.In(vector).Transposed, product.Transposed);
        _map.SolveMass(product);
    }

    /// <summary>
    /// In proportion to the gradient, after Yamashita and Fukushima, in the norms of the mass matrix. Returns the
    /// damping together with the penalty's share of the curvature.
    /// </summary>
    private double ChooseDamping(RowBlock descent)
    {
        RowBlock factor = _point.Block, scratch = factor.In(_point.Scratch);
        scratch.Span.Clear();
        _map.AddMass(1, factor, scratch);
        double size = Vectors.Dot(factor.Span, scratch.Span);
        descent.Span.CopyTo(scratch.Span);
        _map.SolveMass(scratch);
        _damping = _caution * Math.Sqrt(Math.Abs(Vectors.Dot(descent.Span, scratch.Span)) / size);
        return _damping + (Math.Abs(_penalty) * _point.Trace / size);
    }

    /// <summary>(R'R + damping)^-1, which evens out long and short columns.</summary>
    private bool TryInvertMetric(double shift)
    {
        int width = _point.Block.Width;
        MatrixView metric = _metric.AsMatrix(width, width), inverse = _inverse.AsMatrix(width, width);
        _map.Metric(_point.Block, _point.Block.In(_point.Scratch), metric);
        double trace = 0;
        for (int j = 0; j < width; j++)
        {
            trace += metric[j, j];
        }

        inverse.Clear();
        for (int j = 0; j < width; j++)
        {
            metric[j, j] += shift + (1e-14 * trace);
            inverse[j, j] = j < _point.Rank ? 1 : 0;
        }

        if (!Cholesky.TryFactor(metric))
        {
            return false;
        }

        Cholesky.Solve(metric, inverse);
        return true;
    }

    /// <summary>An exact line search: the residual at R + t D is r + 2t u + t² v.</summary>
    private double MoveAlong(RowBlock direction)
    {
        RowBlock factor = _point.Block;
        _map.Measure(factor, direction, _point.Measured);
        _map.Measure(direction, direction, _quadratic);
        Span<double> r = _point.Residual, u = _point.Measured, v = _quadratic, d = direction.Span;
        SharedVectors vectors = _point.Shared;
        var change = new Quartic(
            2 * (_point.Dot(r, u) + (_penalty * vectors.Dot(factor.Span, d))),
            (2 * _point.Dot(u, u)) + _point.Dot(r, v) + (_penalty * vectors.Dot(d, d)),
            2 * _point.Dot(u, v),
            _point.Dot(v, v) / 2);
        double length = change.Minimize(most: 1024);
        if (length > 0)
        {
            Decrease = -change.At(length);
            vectors.Add(length, d, factor.Span);
            vectors.Add(length, v, u, 2);
            _point.AddToResidual(length, u);
        }

        return length;
    }
}
