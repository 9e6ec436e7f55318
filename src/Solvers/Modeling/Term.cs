namespace NativeSdp.Modeling;

/// <summary>
/// Value × variable × parameter. Variable 0 and parameter 0 stand for the number 1, and a negative variable for the
/// model's norm at its complement.
/// </summary>
internal readonly record struct Term(int Variable, int Parameter, double Value) : IComparable<Term>
{
    public bool IsNorm => Variable < 0;

    public long Key => ((long)Variable << 32) + Parameter;

    public int CompareTo(Term other) => Key.CompareTo(other.Key);
}
