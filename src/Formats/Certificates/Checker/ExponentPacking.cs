using System.Numerics;

namespace NativeSdp.Formats;

/// <summary>Packs a term's exponents into one whole number, so that multiplying terms adds their numbers.</summary>
internal sealed class ExponentPacking
{
    private const int MaxVariables = 2000;
    private readonly List<(string Variable, long Radix)> _digits = [];
    private readonly Dictionary<string, BigInteger> _units = [];

    /// <summary>Leaves room for the product of any two of the terms.</summary>
    public ExponentPacking(IEnumerable<WrittenTerm> terms)
    {
        SortedDictionary<string, long> highest = new(StringComparer.Ordinal);
        foreach (WrittenTerm term in terms)
        {
            foreach ((string variable, long power) in term.Powers.AggregateBy(
                factor => factor.Variable, 0L, (sum, factor) => sum + factor.Power))
            {
                highest[variable] = Math.Max(power, highest.GetValueOrDefault(variable));
            }
        }

        BigInteger unit = highest.Count <= MaxVariables
            ? 1
            : throw new FormatException($"the variables pass the limit of {MaxVariables}");
        foreach ((string variable, long power) in highest)
        {
            _digits.Add((variable, (2 * power) + 1));
            (_units[variable], unit) = (unit, unit * _digits[^1].Radix);
        }
    }

    public BigInteger Pack(WrittenTerm term) =>
        term.Powers.Aggregate(BigInteger.Zero, (key, factor) => key + (factor.Power * _units[factor.Variable]));

    /// <summary>The variables of a number, with their powers.</summary>
    public IEnumerable<(string Variable, long Power)> Unpack(BigInteger key) =>
        _digits.Select(digit => (digit.Variable, Power: (long)(key / _units[digit.Variable] % digit.Radix)))
            .Where(factor => factor.Power > 0);
}
