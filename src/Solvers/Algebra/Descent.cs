namespace NativeSdp;

/// <summary>A smooth function to minimise.</summary>
internal interface IObjective
{
    /// <summary>The value, which is +∞ outside the domain, and the gradient.</summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> gradient);
}

/// <summary>A point with its value and gradient, which a backtracking line search moves.</summary>
internal sealed class Descent(int length)
{
    private readonly AlignedArray _start = new(length);

    public AlignedArray Point { get; } = new(length);

    public AlignedArray Gradient { get; } = new(length);

    public AlignedArray Direction { get; } = new(length);

    public double Value { get; private set; }

    public static long Bytes(long length) => 4 * sizeof(double) * length;

    public void Evaluate(IObjective function) => Value = function.Evaluate(Point, Gradient);

    /// <summary>
    /// Armijo's rule along the direction. Where the decrease is lost in the value's rounding error, the slope decides,
    /// as Hager and Zhang propose. Returns the step, or 0 with the point as it was. The function's last call is at the
    /// point either way.
    /// </summary>
    public double Search(IObjective function, SolveControl? control = null)
    {
        (double before, double slope) = (Value, Vectors.Dot(Gradient, Direction));
        Point.Span.CopyTo(_start);
        for (double step = 1; slope < 0 && step > 1e-14 && control?.Interruption is null;)
        {
            Vectors.Combine(1, _start, step, Direction, Point);
            Evaluate(function);
            double change = Value - before;
            if (Math.Abs(change) <= 1e-12 * Math.Abs(before)
                ? Vectors.Dot(Gradient, Direction) <= -0.9 * slope
                : change <= 1e-4 * step * slope)
            {
                return step;
            }

            // The minimum of the parabola through what is known.
            double share = -slope * step / (2 * (change - (slope * step)));
            step *= share > 0.1 ? Math.Min(share, 0.5) : 0.1;
        }

        if (!Point.Span.SequenceEqual(_start))
        {
            _start.Span.CopyTo(Point);
            Evaluate(function);
        }

        return 0;
    }
}
