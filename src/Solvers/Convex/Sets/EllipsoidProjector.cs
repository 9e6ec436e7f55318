using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// {q ≤ 0} for a quadratic q, where y(μ) = (I + μQ)^-1 (v - μB): entry by entry in a basis that makes Q diagonal, or
/// else by conjugate gradients from the last y.
/// </summary>
internal sealed class EllipsoidProjector : LevelProjector, ILinearSystem
{
    private readonly QuadraticKernel _kernel;
    private readonly ConjugateGradient? _solver;
    private readonly AlignedArray _linear, _origin, _y, _gradient;
    private readonly double _constant;
    private double _weight;

    public EllipsoidProjector(Quadratic function, string name, SolveControl control)
        : base(control)
    {
        int length = function.Linear.Length;
        (_kernel, _constant) = (function.Map.NewKernel(function.Order, name), function.Constant);
        (_linear, _origin, _y, _gradient) = (new(length), new(length), new(length), new(length));
        _solver = _kernel.Diagonal.IsEmpty ? new(length, control) : null;
        function.Linear.CopyTo(_linear.Span);
        _kernel.Rotate(_linear, back: false);
    }

    /// <summary>Replaces x by y(μ): the proximal point of q.</summary>
    public void Resolve(Span<double> x, double multiplier, double accuracy)
    {
        Begin(x);
        Minimize(multiplier, accuracy);
        End(x);
    }

    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result)
    {
        _kernel.Apply(vector, result);
        Vectors.Combine(1, vector, _weight, result, result);
    }

    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result) => vector.Span.CopyTo(result);

    protected override (double Value, double Slope) Begin(ReadOnlySpan<double> x)
    {
        x.CopyTo(_origin);
        _kernel.Rotate(_origin, back: false);
        _origin.Span.CopyTo(_y);
        return Measure();
    }

    [MethodImpl(Vectors.Hot)]
    protected override (double Value, double Slope) Minimize(double multiplier, double accuracy)
    {
        ReadOnlySpan<double> diagonal = _kernel.Diagonal, origin = _origin, linear = _linear;
        Span<double> y = _y;
        for (int k = 0; k < y.Length && _solver is null; k++)
        {
            y[k] = (origin[k] - (multiplier * linear[k])) / (1 + (multiplier * diagonal[diagonal.Length == 1 ? 0 : k]));
        }

        if (_solver is not null)
        {
            Vectors.Combine(1, _origin, -1, _y, _solver.RightSide);
            Vectors.AddScaled(-(_weight = multiplier), _gradient, _solver.RightSide);
            _solver.Solve(this, _gradient,
                Math.Clamp(accuracy / (Vectors.Norm(_solver.RightSide) + double.Epsilon), 1e-15, 0.01), maxSteps: 500);
            Vectors.AddScaled(1, _gradient, _y);
        }

        return Measure();
    }

    protected override void End(Span<double> x)
    {
        _y.Span.CopyTo(x);
        _kernel.Rotate(x, back: true);
    }

    private (double Value, double Slope) Measure()
    {
        if (_solver is null)
        {
            DiagonalKernel.Multiply(_kernel.Diagonal, _y, _gradient);
        }
        else
        {
            _kernel.Apply(_y, _gradient);
        }

        Vectors.AddScaled(1, _linear, _gradient);
        return (((Vectors.Dot(_y, _gradient) + Vectors.Dot(_y, _linear)) / 2) + _constant, Vectors.Norm(_gradient));
    }
}
