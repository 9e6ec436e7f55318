using System.Numerics;
using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

/// <summary>
/// The checker's own polynomial: a whole number for each packed exponent, over one positive denominator.
/// </summary>
internal sealed class ExactSum
{
    public Dictionary<BigInteger, BigInteger> Tops { get; } = [];

    public BigInteger Bottom { get; private set; } = 1;

    public bool IsZero => Tops.Values.All(top => top.IsZero);

    public static ExactSum Of(List<WrittenTerm> terms, ExponentPacking packing)
    {
        var sum = new ExactSum
        {
            Bottom = terms.Select(term => term.Bottom).Distinct()
            .Aggregate(BigInteger.One, LeastMultiple)
        };
        foreach (WrittenTerm term in terms)
        {
            sum.At(packing.Pack(term)) += term.Top * (sum.Bottom / term.Bottom);
        }

        return sum;
    }

    public ExactSum Times(ExactSum other)
    {
        var product = new ExactSum { Bottom = Bottom * other.Bottom };
        KeyValuePair<BigInteger, BigInteger>[] left = [.. Tops], right = [.. other.Tops];
        for (int i = 0; i < left.Length; i++)
        {
            // A square has each mixed product twice.
            BigInteger mixed = other == this ? 2 * left[i].Value : left[i].Value;
            for (int j = other == this ? i : 0; j < right.Length; j++)
            {
                product.At(left[i].Key + right[j].Key) += (i == j ? left[i].Value : mixed) * right[j].Value;
            }
        }

        return product;
    }

    /// <summary>
    /// Subtracts, then cancels what all numbers have in common, or the denominator would grow with each square.
    /// </summary>
    public void Subtract(ExactSum other)
    {
        BigInteger bottom = LeastMultiple(Bottom, other.Bottom), mine = bottom / Bottom, theirs = bottom / other.Bottom;
        ChangeTops(top => top * mine, mine);
        foreach ((BigInteger key, BigInteger top) in other.Tops)
        {
            At(key) -= top * theirs;
        }

        BigInteger common = Tops.Values.Aggregate(bottom, (divisor, top) => divisor.IsOne
            ? divisor
            : BigInteger.GreatestCommonDivisor(divisor, top % divisor));
        ChangeTops(top => top / common, common);
        Bottom = bottom / common;
    }

    private static BigInteger LeastMultiple(BigInteger first, BigInteger second) =>
        first / BigInteger.GreatestCommonDivisor(first, second) * second;

    private ref BigInteger At(BigInteger key) => ref CollectionsMarshal.GetValueRefOrAddDefault(Tops, key, out _);

    private void ChangeTops(Func<BigInteger, BigInteger> change, BigInteger factor)
    {
        foreach (BigInteger key in factor.IsOne ? [] : Tops.Keys.ToArray())
        {
            At(key) = change(Tops[key]);
        }
    }
}
