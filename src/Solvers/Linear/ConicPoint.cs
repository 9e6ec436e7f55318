namespace NativeSdp;

/// <summary>
/// A point X, with the multipliers y of its rows, S of its cones and Z of its bounds: A'y + S + Z = C.
/// </summary>
internal sealed class ConicPoint(int dimension, AlignedArray y, bool hasBounds)
{
    public ConicPoint(int dimension, int rows, bool hasBounds)
        : this(dimension, new AlignedArray(rows), hasBounds)
    {
    }

    public AlignedArray X { get; } = new(dimension);

    public AlignedArray Y => y;

    public AlignedArray S { get; } = new(dimension);

    /// <summary>Empty when there are no bounds.</summary>
    public AlignedArray Z { get; } = new(hasBounds ? dimension : 0);

    /// <summary>The penalty with which a splitting method reached this point, or 0.</summary>
    public double Penalty { get; set; }

    public void Clear()
    {
        ClearPrimal();
        ClearDual();
        Penalty = 0;
    }

    public void ClearPrimal() => X.Span.Clear();

    public void ClearDual()
    {
        Y.Span.Clear();
        S.Span.Clear();
        Z.Span.Clear();
    }

    public void CopyFrom(ConicPoint source)
    {
        source.X.Span.CopyTo(X);
        source.Y.Span.CopyTo(Y);
        source.S.Span.CopyTo(S);
        source.Z.Span.CopyTo(Z);
        Penalty = source.Penalty;
    }

    public void ScaleDual(double factor)
    {
        Vectors.Scale(factor, Y);
        Vectors.Scale(factor, S);
        Vectors.Scale(factor, Z);
    }

    public bool IsFinite() =>
        Vectors.AreFinite(X) && Vectors.AreFinite(Y) && Vectors.AreFinite(S) && Vectors.AreFinite(Z);
}
