using System.Globalization;
using System.Numerics;

namespace NativeSdp;

/// <summary>An exact fraction, in lowest terms with a positive denominator.</summary>
public readonly record struct Rational
{
    // One less, so that the default value is 0 / 1.
    private readonly BigInteger _denominatorLessOne;

    /// <summary>Reduces the fraction.</summary>
    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsOne)
        {
            Numerator = numerator;
            return;
        }

        Guard.Range(!denominator.IsZero, 0, nameof(denominator), "another number");
        BigInteger common = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (Numerator, _denominatorLessOne) = (numerator / common, (denominator / common) - 1);
    }

    /// <summary>Carries the sign.</summary>
    public BigInteger Numerator { get; }

    /// <summary>Positive.</summary>
    public BigInteger Denominator => _denominatorLessOne + 1;

    internal int Sign => Numerator.Sign;

    internal bool IsZero => Numerator.IsZero;

    internal bool IsInteger => _denominatorLessOne.IsZero;

    internal long Bits => Numerator.GetBitLength() + _denominatorLessOne.GetBitLength();

    /// <summary>The logarithm of the magnitude.</summary>
    internal double Log2 => BigInteger.Log(BigInteger.Abs(Numerator), 2) - BigInteger.Log(Denominator, 2);

    /// <summary>A whole number.</summary>
    public static implicit operator Rational(long value) => new(value, 1);

    /// <summary>A whole number.</summary>
    public static implicit operator Rational(BigInteger value) => new(value, 1);

    /// <summary>The nearest double, to within its last bit.</summary>
    public static explicit operator double(Rational value) => value.ToDouble(0);

    /// <summary>The negative.</summary>
    public static Rational operator -(Rational value) => new(-value.Numerator, value.Denominator);

    /// <summary>The sum.</summary>
    public static Rational operator +(Rational left, Rational right) =>
        left.IsZero ? right
        : left._denominatorLessOne == right._denominatorLessOne
            ? new(left.Numerator + right.Numerator, left.Denominator)
        : new((left.Numerator * right.Denominator) + (right.Numerator * left.Denominator),
            left.Denominator * right.Denominator);

    /// <summary>The difference.</summary>
    public static Rational operator -(Rational left, Rational right) => left + -right;

    /// <summary>The product.</summary>
    public static Rational operator *(Rational left, Rational right) =>
        new(left.Numerator * right.Numerator, left.Denominator * right.Denominator);

    /// <summary>The quotient.</summary>
    public static Rational operator /(Rational left, Rational right) =>
        new(left.Numerator * right.Denominator, left.Denominator * right.Numerator);

    /// <summary>As in "-3/4", or "2".</summary>
    public override string ToString() => IsInteger
        ? Numerator.ToString(CultureInfo.InvariantCulture)
        : string.Create(CultureInfo.InvariantCulture, $"{Numerator}/{Denominator}");

    internal static Rational PowerOf(int radix, int exponent) =>
        exponent >= 0 ? BigInteger.Pow(radix, exponent) : new Rational(1, BigInteger.Pow(radix, -exponent));

    /// <summary>The exact value of a finite double.</summary>
    internal static Rational Of(double value)
    {
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new BigInteger(Math.ScaleB(value, -exponent)) * PowerOf(2, exponent);
    }

    /// <summary>The largest fraction of which all are whole multiples; 1 if all are zero.</summary>
    internal static Rational Content(IEnumerable<Rational> values)
    {
        (BigInteger top, BigInteger bottom) = (0, 1);
        foreach (Rational value in values)
        {
            top = top.IsOne ? top : BigInteger.GreatestCommonDivisor(top, value.Numerator);
            bottom *= value.IsInteger
                ? 1
                : value.Denominator / BigInteger.GreatestCommonDivisor(bottom, value.Denominator);
        }

        return top.IsZero ? 1 : new Rational(top, bottom);
    }

    /// <summary>The value times 2^shift, also where the value alone is beyond a double's range.</summary>
    internal double ToDouble(int shift)
    {
        int spare = (int)(64 - Numerator.GetBitLength() + Denominator.GetBitLength());
        return Math.ScaleB((double)(spare >= 0
            ? (Numerator << spare) / Denominator
            : Numerator / (Denominator << -spare)), shift - spare);
    }

    internal BigInteger Floor() => (Sign >= 0 ? Numerator : Numerator - _denominatorLessOne) / Denominator;

    /// <summary>The nearest multiple of a step.</summary>
    internal Rational RoundTo(Rational step) => ((this / step) + new Rational(1, 2)).Floor() * step;

    /// <summary>The first convergent of the continued fraction that is within the tolerance.</summary>
    internal Rational Simplify(Rational tolerance)
    {
        (BigInteger top, BigInteger bottom) = (BigInteger.Abs(Numerator), Denominator);
        (BigInteger p, BigInteger q, BigInteger lastP, BigInteger lastQ) = (1, 0, 0, 1);
        BigInteger scaled = tolerance.Numerator * Denominator;
        do
        {
            (BigInteger whole, BigInteger rest) = BigInteger.DivRem(top, bottom);
            (top, bottom) = (bottom, rest);
            (p, q, lastP, lastQ) = ((whole * p) + lastP, (whole * q) + lastQ, p, q);
        }
        while (bottom * tolerance.Denominator > scaled * q); // The error is the rest over q times the denominator.

        return new(Sign * p, q);
    }

    /// <summary>As in "-0.75" where the decimals end, and as a fraction where they do not.</summary>
    internal string ToDecimal()
    {
        int twos = (int)BigInteger.TrailingZeroCount(Denominator);
        int places = Math.Max(twos, (int)Math.Round(BigInteger.Log(Denominator >> twos, 5)));
        Rational shifted = this * PowerOf(10, places);
        if (IsInteger || !shifted.IsInteger)
        {
            return ToString();
        }

        string digits = BigInteger.Abs(shifted.Numerator).ToString(CultureInfo.InvariantCulture)
            .PadLeft(places + 1, '0');
        return $"{(Sign < 0 ? "-" : "")}{digits[..^places]}.{digits[^places..]}";
    }
}
