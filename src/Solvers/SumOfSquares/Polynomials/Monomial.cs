namespace NativeSdp;

/// <summary>The exponents of a polynomial's variables. They sort by degree, then x1 before x2.</summary>
internal readonly struct Monomial : IEquatable<Monomial>, IComparable<Monomial>
{
    private readonly short[] _exponents;

    /// <summary>Keeps the array.</summary>
    public Monomial(short[] exponents)
    {
        _exponents = exponents;
        for (int variable = 0; variable < exponents.Length; variable++)
        {
            (Key, Degree) = (Key + ((ulong)exponents[variable] * KeyOf(variable)), Degree + exponents[variable]);
        }
    }

    private Monomial(short[] exponents, ulong key, int degree) => (_exponents, Key, Degree) = (exponents, key, degree);

    public ReadOnlySpan<short> Exponents => _exponents;

    /// <summary>A hash whose value for a product is the sum of those for its factors.</summary>
    public ulong Key { get; }

    public int Degree { get; }

    public bool IsSquare => Array.TrueForAll(_exponents, exponent => exponent % 2 == 0);

    public static Monomial operator *(Monomial left, Monomial right) =>
        left.Times(right, new short[left._exponents.Length]);

    public static ulong KeyOf(int variable) => new SeededRandom((ulong)variable).NextBits();

    public static Monomial One(int variables) => new(new short[variables]);

    /// <summary>The product, in an array that the caller may reuse once it has no more need of it.</summary>
    public Monomial Times(Monomial other, short[] storage)
    {
        for (int variable = 0; variable < storage.Length; variable++)
        {
            storage[variable] = (short)(_exponents[variable] + other._exponents[variable]);
        }

        return new(storage, Key + other.Key, Degree + other.Degree);
    }

    /// <summary>Each exponent times numerator / denominator.</summary>
    public Monomial Power(int numerator, int denominator = 1) =>
        new(Array.ConvertAll(_exponents, exponent => (short)(exponent * numerator / denominator)));

    public bool Equals(Monomial other) => Key == other.Key && Exponents.SequenceEqual(other.Exponents);

    public override bool Equals(object? obj) => obj is Monomial other && Equals(other);

    public override int GetHashCode() => (int)(Key >> 32);

    public int CompareTo(Monomial other) =>
        Degree != other.Degree ? Degree - other.Degree : other.Exponents.SequenceCompareTo(Exponents);

    /// <summary>As in "x^2*y", or "1".</summary>
    public string ToString(IReadOnlyList<string> variables)
    {
        List<string> factors = [];
        for (int variable = 0; variable < _exponents.Length; variable++)
        {
            if (_exponents[variable] > 0)
            {
                factors.Add(_exponents[variable] == 1
                    ? variables[variable]
                    : Guard.Text($"{variables[variable]}^{_exponents[variable]}"));
            }
        }

        return factors.Count == 0 ? "1" : string.Join('*', factors);
    }
}
