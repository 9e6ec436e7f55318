using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The method of Qi and Sun: minimises θ(y) = |(G + A*(y))₊|² / 2 - b'y by semismooth Newton-CG, where A reads the
/// diagonal and the fixed entries. X = (G + A*(y))₊ is optimal as soon as it has them.
/// </summary>
internal sealed class DualNewton : IObjective, ILinearSystem
{
    private readonly CorrelationData _data;
    private readonly SolveControl _control;
    private readonly SpectralSplit _split;
    private readonly Descent _descent;
    private readonly ConjugateGradient _solver;
    private readonly AlignedArray _matrix, _inverseDiagonal;

    // The diagonal comes first. Off it, a constraint is √2 times its entry, so that A A* = I.
    private readonly (int Row, int Column)[] _places;
    private double _regularization, _shift, _squaredDistance;

    public DualNewton(CorrelationData data, SolveControl control)
    {
        int order = data.Order;
        (_data, _control, _split, _matrix) = (data, control, new(order), new((long)order * order));
        _places =
        [
            .. Enumerable.Range(0, order).Select(row => (row, row)),
            .. from column in Enumerable.Range(0, order)
               from row in Enumerable.Range(column + 1, order - column - 1)
               where data.IsFixed(row, column)
               select (row, column),
        ];
        (_descent, _solver, _inverseDiagonal) =
            (new(_places.Length), new(_places.Length, control), new(_places.Length));
    }

    /// <summary>The lower triangle of X after a run, and of G + A*(y) within one.</summary>
    public MatrixView Matrix => _matrix.AsMatrix(_data.Order, _data.Order);

    public int Rank => _split.Rank;

    public Residuals Residuals { get; private set; }

    public static long Bytes(long order, long constraints) =>
        SpectralSplit.Bytes(order) + (sizeof(double) * ((order * order) + (10 * constraints)));

    public SolveStatus Run(bool isWarm)
    {
        if (!isWarm || !Vectors.AreFinite(_descent.Point))
        {
            _descent.Point.Span.Clear();
        }

        _descent.Evaluate(this);
        SolveStatus status = double.IsFinite(_descent.Value) ? Iterate() : SolveStatus.NumericalFailure;
        if (double.IsFinite(_descent.Value))
        {
            Form(_descent.Point, _shift);
            _split.Project(Matrix);
        }
        else
        {
            Matrix.Clear();
        }

        return status;
    }

    /// <summary>
    /// θ and its gradient A(X) - b, at the best shift of y along the identity, which costs no decomposition.
    /// </summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Form(x, 0);
        if (!_split.TryDecompose(Matrix))
        {
            return double.PositiveInfinity;
        }

        (double value, _squaredDistance) = (ShiftToTrace(), Vectors.Dot(x, x));
        _split.Split();
        for (int k = 0; k < x.Length; k++)
        {
            (int row, int column) = _places[k];
            (double weight, double shift) = row == column ? (1.0, _shift) : (PackedTriangle.Sqrt2, 0.0);
            double side = weight * _split.SideEntry(row, column), target = weight * _data.Target[row, column];
            gradient[k] = _split.IsNegativeSide ? x[k] + shift - side : side - target;
            value -= target * (x[k] + shift);

            // |X - G|² = |A*(y) + S|² for the dropped part -S, whose constrained entries are the gradient less y.
            _squaredDistance += (2 * (x[k] + shift) * (gradient[k] - x[k] - shift)) + (shift * ((2 * x[k]) + shift));
        }

        foreach (double dropped in _split.Values[..^_split.Rank])
        {
            _squaredDistance += dropped * dropped;
        }

        return value;
    }

    [MethodImpl(Vectors.Hot)]
    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result)
    {
        MatrixView side = _split.Side, mixed = _split.Mixed;
        for (int k = 0; k < _places.Length; k++)
        {
            (int row, int column) = _places[k];
            if (row == column)
            {
                Vectors.Scale(vector[k], side.Column(row), mixed.Column(row));
                continue;
            }

            Vectors.AddScaled(vector[k] / PackedTriangle.Sqrt2, side.Column(row), mixed.Column(column));
            Vectors.AddScaled(vector[k] / PackedTriangle.Sqrt2, side.Column(column), mixed.Column(row));
        }

        _split.Mix();
        for (int k = 0; k < _places.Length; k++)
        {
            (int row, int column) = _places[k];
            double entry = Vectors.Dot(side.Column(row), mixed.Column(column));
            entry = row == column
                ? 2 * entry
                : PackedTriangle.Sqrt2 * (entry + Vectors.Dot(side.Column(column), mixed.Column(row)));
            result[k] = (_split.IsNegativeSide ? vector[k] - entry : entry) + (_regularization * vector[k]);
        }
    }

    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result) =>
        Vectors.Multiply(vector, _inverseDiagonal, result);

    private SolveStatus Iterate()
    {
        (double trace, double caution, double lastError) = (_data.Diagonal.Sum(), 1e-3, double.PositiveInfinity);
        double size = Vectors.Norm(_data.Target.Data), tolerance = _control.Options.Tolerance;
        for (var watch = new StallWatch(patience: 15); ; _control.CountIteration())
        {
            // The distance must be right to the tolerance too, and fixed entries get all the digits that come cheaply.
            (double error, double distance) = (Measure(), Math.Sqrt(Math.Max(0, _squaredDistance)));
            double rounding = 4e-15 * size * Math.Sqrt(_places.Length),
                goal = Math.Max(tolerance * Math.Min(distance, Vectors.Norm(_data.Diagonal)), rounding);
            bool polishes = _places.Length > _data.Order && error > rounding && error < 0.1 * lastError;
            if (error <= goal && (!polishes || _control.Limit is not null))
            {
                return SolveStatus.Optimal;
            }

            // Any feasible X has a norm within its trace, which bounds the dual objective |G|² / 2 - θ.
            if (-_descent.Value > (trace * size) + (trace * trace / 2))
            {
                return SolveStatus.PrimalInfeasible;
            }

            if (_control.Limit is { } limit)
            {
                return limit;
            }

            (_regularization, lastError) = (caution * Math.Min(1, error), error);
            double step = Step(Math.Clamp(
                Math.Max(Math.Min(0.03, error / trace * 10), 0.3 * (polishes ? rounding : goal) / error), 1e-6, 0.1));
            if (step == 0 || watch.HasStalled(_control.Iterations, error))
            {
                return error <= goal ? SolveStatus.Optimal : _control.Interruption ?? SolveStatus.Stalled;
            }

            caution = Math.Clamp(caution * (step == 1 ? 0.1 : 10), 1e-12, 1);
        }
    }

    private double Measure()
    {
        double error = Vectors.Norm(_descent.Gradient), slack = Vectors.Dot(_descent.Point, _descent.Gradient);
        Residuals = new(double.NaN, error / (1 + Vectors.Norm(_data.Diagonal)), 0,
            Math.Abs(slack) / (1 + Math.Abs(_squaredDistance)));
        _control.Publish(Residuals);
        return error;
    }

    private double Step(double reduction)
    {
        _split.PrepareDerivative();
        _split.PrepareDiagonal(Matrix);
        for (int k = 0; k < _places.Length; k++)
        {
            _inverseDiagonal[k] =
                1 / (Math.Max(_split.DiagonalAt(_places[k].Row, _places[k].Column), 1e-10) + _regularization);
        }

        Vectors.Scale(-1, _descent.Gradient, _solver.RightSide);
        _solver.Solve(this, _descent.Direction, reduction, maxSteps: 300);
        return _descent.Search(this, _control);
    }

    private void Form(ReadOnlySpan<double> multipliers, double shift)
    {
        _data.Target.CopyLowerTo(Matrix);
        for (int k = 0; k < _places.Length; k++)
        {
            (int row, int column) = _places[k];
            Matrix[row, column] += row == column ? multipliers[k] + shift : multipliers[k] / PackedTriangle.Sqrt2;
        }
    }

    /// <summary>
    /// Shifts the eigenvalues until the positive ones add up to the trace. Returns half their squares.
    /// </summary>
    private double ShiftToTrace()
    {
        Span<double> values = _split.Values;
        double missing = _data.Diagonal.Sum(), squares = 0;
        for (int count = 1; count <= values.Length && (count == 1 || values[^count] + _shift > 0); count++)
        {
            missing -= values[^count];
            _shift = missing / count;
        }

        foreach (ref double value in values)
        {
            value += _shift;
            squares += value > 0 ? value * value : 0;
        }

        return squares / 2;
    }
}
