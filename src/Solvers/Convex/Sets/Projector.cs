namespace NativeSdp;

/// <summary>One solver's projection onto a set. Matrices are whole.</summary>
internal abstract class Projector
{
    /// <summary>
    /// How far the last result may be outside the set, where an inner iteration fell short or the set is empty.
    /// </summary>
    public double Shortfall { get; protected set; }

    /// <summary>Whether the last projection showed that the set has no point.</summary>
    public bool IsEmpty { get; protected set; }

    /// <summary>Forgets earlier calls.</summary>
    public virtual void Reset()
    {
    }

    /// <summary>Replaces x by its nearest point, to about the accuracy.</summary>
    public abstract void Project(Span<double> x, double accuracy);
}

/// <summary>All bounds on entries.</summary>
internal sealed class BoxProjector : Projector
{
    private readonly Box _box;

    public BoxProjector(int order, IEnumerable<(double[] Lower, double[] Upper)> bounds)
    {
        _box = new(order * order);
        foreach ((double[] lower, double[] upper) in bounds)
        {
            for (int k = 0; k < _box.Lower.Length; k++)
            {
                _box.Lower[k] = Math.Max(_box.Lower[k], lower[k % lower.Length]);
                _box.Upper[k] = Math.Min(_box.Upper[k], upper[k % upper.Length]);
                IsEmpty |= !(_box.Upper[k] - _box.Lower[k] >= 0);
            }
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    public override void Project(Span<double> x, double accuracy)
    {
        Span<double> lower = _box.Lower, upper = _box.Upper;
        for (int k = 0; k < x.Length && !IsEmpty; k++)
        {
            x[k] = x[k] < lower[k] ? lower[k] : x[k] > upper[k] ? upper[k] : x[k];
        }
    }
}

/// <summary>A ball in the Frobenius norm.</summary>
internal sealed class BallProjector(double[] centre, double radius) : Projector
{
    public override void Project(Span<double> x, double accuracy)
    {
        Vectors.AddScaled(-1, centre, x);
        double distance = Vectors.Norm(x);
        Vectors.Combine(distance > radius ? radius / distance : 1, x, 1, centre, x);
    }
}

/// <summary>The caller's own projection.</summary>
internal sealed class CallerProjector(int order, MatrixMap project, string name) : Projector
{
    private readonly AlignedArray _result = new((long)order * order);

    public override void Project(Span<double> x, double accuracy)
    {
        project.Call(x, _result, name);
        _result.Span.CopyTo(x);
    }
}
