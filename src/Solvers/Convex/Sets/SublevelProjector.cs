namespace NativeSdp;

/// <summary>The sublevel set of the caller's function, with L-BFGS inside.</summary>
internal sealed class SublevelProjector(int order, MatrixFunction function, string name, SolveControl control)
    : LevelProjector(control), IObjective
{
    private const int Memory = 5;
    private readonly Descent _descent = new(order * order);
    private readonly Lbfgs _steps = new(order * order, Memory);
    private readonly AlignedArray _origin = new((long)order * order);
    private double _weight, _value, _slope;

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        (_value, _slope) = (function.Call(x, gradient, name), Vectors.Norm(gradient));
        double squares = 0;
        for (int k = 0; k < x.Length; k++)
        {
            double offset = x[k] - _origin[k];
            (gradient[k], squares) = ((_weight * gradient[k]) + offset, squares + (offset * offset));
        }

        return (_weight * _value) + (squares / 2);
    }

    protected override (double Value, double Slope) Begin(ReadOnlySpan<double> x)
    {
        x.CopyTo(_origin);
        x.CopyTo(_descent.Point);
        _weight = 1;
        _descent.Evaluate(this);
        return double.IsFinite(_value) ? (_value, _slope) : throw new CallbackException(name);
    }

    protected override (double Value, double Slope) Minimize(double multiplier, double accuracy)
    {
        _weight = multiplier;
        _descent.Evaluate(this);
        _steps.Reset(1);
        for (int step = 0;
            step < 200 && Vectors.Norm(_descent.Gradient) > accuracy && _steps.TryStep(_descent, this, Control); step++)
        {
        }

        return (_value, _slope);
    }

    protected override void End(Span<double> x) => _descent.Point.Span.CopyTo(x);
}
