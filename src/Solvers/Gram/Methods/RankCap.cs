namespace NativeSdp;

/// <summary>
/// The s_k of Ma and Zhi's section 4.1: how many eigenvalues the next iterate may have. It falls to the number that are
/// at least ε_k of the largest, and rises by one after ten signs that it is too low. The paper leaves ε_k open: here it
/// falls with the error, and with each rise, so that small true eigenvalues come back.
/// </summary>
internal struct RankCap(int highest, bool adapts)
{
    private const int ViolationsPerRise = 10;
    private readonly int _highest = highest;
    private double _largestShare = 0.3, _lastError = double.PositiveInfinity;
    private int _violations;

    public int Value { get; private set; } = highest;

    /// <summary>The number of descending values above a share of the first.</summary>
    public static int CountAbove(ReadOnlySpan<double> values, double share)
    {
        int count = 0;
        while (count < values.Length && values[count] > share * values[0])
        {
            count++;
        }

        return count;
    }

    public void Observe(ReadOnlySpan<double> values, double error, bool hasExpanded)
    {
        int kept = CountAbove(values, Math.Min(_largestShare, 3 * Math.Sqrt(error)));
        if (adapts && kept < values.Length)
        {
            Value = kept;
        }
        else if (values.Length == Value && error > (hasExpanded ? 0.99 : 0.999) * _lastError
            && ++_violations == ViolationsPerRise)
        {
            (Value, _violations, _largestShare) = (Math.Min(Value + 1, _highest), 0, _largestShare * 0.75);
        }

        _lastError = error;
    }
}
