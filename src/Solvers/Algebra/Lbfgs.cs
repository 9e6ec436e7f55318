namespace NativeSdp;

/// <summary>Limited-memory BFGS steps on a <see cref="Descent"/>, by Nocedal's two loops.</summary>
internal sealed class Lbfgs(int length, int memory)
{
    private readonly AlignedArray _steps = new((long)length * (memory + 1)),
        _changes = new((long)length * (memory + 1));
    private readonly double[] _curvatures = new double[memory + 1], _shares = new double[memory + 1];
    private double _scale;
    private int _count, _next;

    public static long Bytes(long length, int memory) => 2 * sizeof(double) * length * (memory + 1);

    /// <summary>Forgets all pairs. The first step is the gradient times this scale.</summary>
    public void Reset(double scale) => (_count, _next, _scale) = (0, 0, scale);

    /// <summary>The point has been evaluated. False if no lower one was found.</summary>
    public bool TryStep(Descent descent, IObjective function, SolveControl? control = null)
    {
        ChooseDirection(descent.Gradient, descent.Direction);
        descent.Gradient.Span.CopyTo(Change(_next));
        double step = descent.Search(function, control);
        if (step == 0)
        {
            // What was learned may be what misleads.
            bool hadPairs = _count > 0;
            _count = 0;
            return hadPairs;
        }

        Vectors.Scale(step, descent.Direction, Step(_next));
        Vectors.Combine(1, descent.Gradient, -1, Change(_next), Change(_next));
        double curvature = Vectors.Dot(Step(_next), Change(_next)), size = Vectors.Norm(Change(_next));
        if (curvature > 1e-12 * size * Vectors.Norm(Step(_next)))
        {
            (_curvatures[_next], _scale) = (curvature, curvature / size / size);
            (_count, _next) = (Math.Min(_count + 1, memory), (_next + 1) % (memory + 1));
        }
        else
        {
            (_count, _scale) = (0, 4 * step * _scale);
        }

        return true;
    }

    private Span<double> Step(int slot) => _steps.AsMatrix(length, memory + 1).Column(slot);

    private Span<double> Change(int slot) => _changes.AsMatrix(length, memory + 1).Column(slot);

    private void ChooseDirection(ReadOnlySpan<double> gradient, Span<double> direction)
    {
        Vectors.Scale(-1, gradient, direction);
        for (int age = 1; age <= _count; age++)
        {
            int slot = (_next - age + memory + 1) % (memory + 1);
            _shares[slot] = Vectors.Dot(Step(slot), direction) / _curvatures[slot];
            Vectors.AddScaled(-_shares[slot], Change(slot), direction);
        }

        Vectors.Scale(_scale, direction);
        for (int age = _count; age >= 1; age--)
        {
            int slot = (_next - age + memory + 1) % (memory + 1);
            Vectors.AddScaled(_shares[slot] - (Vectors.Dot(Change(slot), direction) / _curvatures[slot]), Step(slot),
                direction);
        }
    }
}
