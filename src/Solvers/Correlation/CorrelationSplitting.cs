using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The alternating direction method in Douglas and Rachford's form, between the cone and everything that acts on one
/// entry at a time: X = V₊, Y = the proximal point of 2X - V, and V += Y - X. S = β (X - V) is the cone's multiplier.
/// </summary>
internal sealed class CorrelationSplitting
{
    private const int BalanceEvery = 25;
    private readonly CorrelationData _data;
    private readonly SolveControl _control;
    private readonly SpectralThreshold _cone;
    private readonly Anderson _anderson;

    // Packed triangles. The curvatures are the squared weights, with a mean of 1.
    private readonly AlignedArray _state, _x, _step, _target, _curvatures;
    private readonly Box _box;
    private double _beta;

    public CorrelationSplitting(CorrelationData data, SolveControl control)
    {
        int order = data.Order, length = (int)(order * (order + 1L) / 2);
        (_data, _control, _cone, _anderson, _box) =
            (data, control, new(order, control.Workers), new(length), new(length));
        (_state, _x, _step, _target, _curvatures) = (new(length), new(length), new(length), new(length), new(length));
        for (int j = 0, k = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                _curvatures[k++] = data.IsFixed(i, j) ? 0 : data.Weight(i, j);
            }
        }

        double norm = Vectors.Norm(_curvatures);
        Vectors.Scale(norm > 0 ? Math.Sqrt(length - _curvatures.Span.Count(0)) / norm : 0, _curvatures);
        Vectors.Multiply(_curvatures, _curvatures, _curvatures);
    }

    /// <summary>The lower triangle of X after a run.</summary>
    public MatrixView Matrix => _cone.Matrix;

    public int Rank => _cone.Rank;

    public Residuals Residuals { get; private set; }

    public static long Bytes(long order) =>
        SpectralThreshold.Bytes(order) + Anderson.Bytes(order * (order + 1) / 2)
            + (7 * sizeof(double) * order * (order + 1) / 2);

    /// <summary>Whether a matrix, given by its lower triangle, is within the bounds.</summary>
    public bool Allows(MatrixView lower)
    {
        for (int j = 0; j < lower.Columns; j++)
        {
            for (int i = j + 1; i < lower.Rows; i++)
            {
                (double least, double most) = _data.Range(i, j);
                if (!_data.IsFixed(i, j) && (lower[i, j] < least || lower[i, j] > most))
                {
                    return false;
                }
            }
        }

        return true;
    }

    public SolveStatus Run(bool isWarm)
    {
        Load(isWarm && _beta > 0 && Vectors.AreFinite(_state));
        var watch = new StallWatch(patience: 500);
        (double accuracy, double balance, double size) = (0, 0, Vectors.Norm(_data.Diagonal));
        for (int count = 1; ; count++)
        {
            SolveStatus? limit = _control.Limit;
            if (!TryProject(accuracy = limit is null ? accuracy : 0))
            {
                Matrix.Clear();
                return SolveStatus.NumericalFailure;
            }

            (double distance, double multipliers) = StepEntries();
            double error = Vectors.Norm(_step), rounding = 1e-14 * Vectors.Norm(_state);
            double primal = error / Math.Max(Math.Min(size, distance > 0 ? distance : size), 1e-4 * size),
                dual = _beta * error / Math.Max(multipliers, 1e-4 * size);
            Residuals = new(double.NaN, error / (1 + size), _beta * error / (1 + multipliers), double.NaN);
            _control.Publish(Residuals);
            SolveStatus? status = Math.Max(primal, dual) <= _control.Options.Tolerance || error <= rounding
                ? SolveStatus.Optimal
                : count % 10 == 0 && Separates() ? SolveStatus.PrimalInfeasible
                : limit ?? (watch.HasStalled(count, error) ? SolveStatus.Stalled : null);
            if (status is not null && accuracy == 0)
            {
                return status.Value;
            }

            // A verdict needs an exact projection of the same point.
            (count, accuracy) = status is not null ? (count - 1, 0) : (count, 0.01 * error);
            if (status is null)
            {
                balance += Math.Log(Math.Max(multipliers, 1e-3 * _beta * size)
                    / Math.Max(_beta * Math.Max(distance, 0.03 * size), 1e-300));
                Advance(count % BalanceEvery == 0 ? balance / BalanceEvery : 0);
                balance = count % BalanceEvery == 0 ? 0 : balance;
            }
        }
    }

    private void Load(bool isWarm)
    {
        PackedTriangle.Pack(_data.Target, _target);
        for (int j = 0, k = 0; j < _data.Order; j++)
        {
            for (int i = j; i < _data.Order; i++, k++)
            {
                (double lower, double upper) = _data.Range(i, j);
                (_box.Lower[k], _box.Upper[k]) =
                    (PackedTriangle.Weight(i, j) * lower, PackedTriangle.Weight(i, j) * upper);
                _state[k] = isWarm ? _state[k] : _target[k];
            }
        }

        _beta = isWarm ? _beta : 1;
        _cone.Reset();
        _anderson.Reset();
    }

    private bool TryProject(double accuracy)
    {
        PackedTriangle.Unpack(_state, Matrix);
        bool projected = _cone.TryApply(0, accuracy);
        PackedTriangle.Pack(Matrix, _x);
        return projected;
    }

    /// <summary>Writes Y - X. Returns the weighted distance of Y from the target, and |S|.</summary>
    [MethodImpl(Vectors.Hot)]
    private (double Distance, double Multipliers) StepEntries()
    {
        Span<double> state = _state, x = _x, step = _step, target = _target, curvatures = _curvatures,
            lower = _box.Lower, upper = _box.Upper;
        (double distance, double multipliers) = (0, 0);
        for (int k = 0; k < step.Length; k++)
        {
            double slack = x[k] - state[k],
                y = ((curvatures[k] * target[k]) + (_beta * (x[k] + slack))) / (curvatures[k] + _beta);
            y = y < lower[k] ? lower[k] : y > upper[k] ? upper[k] : y;
            step[k] = y - x[k];
            (distance, multipliers) =
                (distance + (curvatures[k] * (y - target[k]) * (y - target[k])), multipliers + (slack * slack));
        }

        return (Math.Sqrt(distance), _beta * Math.Sqrt(multipliers));
    }

    /// <summary>Whether ⟨S, Y⟩ &lt; 0 for all Y in the box, so that none is semidefinite.</summary>
    private bool Separates()
    {
        (double most, double size) = (0, 0);
        for (int j = 0, k = 0; j < _data.Order; j++)
        {
            for (int i = j; i < _data.Order; i++, k++)
            {
                // No semidefinite matrix passes the roots of its diagonal.
                double slack = _x[k] - _state[k],
                    reach = PackedTriangle.Weight(i, j) * Math.Sqrt(_data.Diagonal[i] * _data.Diagonal[j]);
                double term = slack * Math.Clamp(slack > 0 ? _box.Upper[k] : _box.Lower[k], -reach, reach);
                (most, size) = (most + term, size + Math.Abs(term));
            }
        }

        return most < -1e-9 * (size + Vectors.Norm(_state));
    }

    /// <summary>A β near |S| over the distance that X travels makes the two halves of V move alike.</summary>
    private void Advance(double logRatio)
    {
        _control.CountIteration();
        if (Math.Abs(logRatio) < 0.7)
        {
            _anderson.Advance(_state, _step);
            return;
        }

        double factor = Math.Clamp(_beta * Math.Exp(Math.Clamp(logRatio, -2, 2)), 1e-6, 1e12) / _beta;
        Vectors.Combine(1 - (1 / factor), _x, 1 / factor, _state, _state);
        _beta *= factor;
        _anderson.Reset();
    }
}
