using System.Numerics;
using System.Runtime.InteropServices;

namespace NativeSdp;

/// <summary>
/// A polynomial being added up. It keeps whole numbers over one denominator, because reducing each fraction after each
/// addition would take most of the time.
/// </summary>
internal sealed class TermSum(string[] variables)
{
    private readonly Dictionary<Monomial, BigInteger> _numerators = [];
    private BigInteger _denominator = 1;
    private short[] _product = new short[variables.Length];

    /// <summary>Adds weight * left * right.</summary>
    public void AddProduct(Rational weight, Polynomial left, Polynomial right)
    {
        bool isSquare = ReferenceEquals(left, right);
        (Rational leftContent, Monomial[] leftMonomials, BigInteger[] leftNumbers) = left.Split();
        (Rational rightContent, Monomial[] rightMonomials, BigInteger[] rightNumbers) =
            isSquare ? (leftContent, leftMonomials, leftNumbers) : right.Split();
        weight *= leftContent * rightContent;
        if (weight.IsInteger && _denominator.IsOne)
        {
            Accumulate(weight.Numerator, _numerators);
            return;
        }

        Dictionary<Monomial, BigInteger> product = [];
        Accumulate(1, product);
        Merge(weight, product);

        void Accumulate(BigInteger factor, Dictionary<Monomial, BigInteger> sums)
        {
            for (int i = 0; i < leftMonomials.Length; i++)
            {
                BigInteger once = factor * leftNumbers[i], twice = isSquare ? 2 * once : once;
                for (int j = isSquare ? i : 0; j < rightMonomials.Length; j++)
                {
                    Monomial monomial = leftMonomials[i].Times(rightMonomials[j], _product);
                    CollectionsMarshal.GetValueRefOrAddDefault(sums, monomial, out bool exists) +=
                        (i == j ? once : twice) * rightNumbers[j];
                    _product = exists ? _product : new short[variables.Length];
                }
            }
        }
    }

    public Polynomial Build() => new(
        variables, _numerators.Select(term => KeyValuePair.Create(term.Key, new Rational(term.Value, _denominator))));

    /// <summary>In a sum of squares from an elimination, each new denominator cancels the last.</summary>
    private void Merge(Rational weight, Dictionary<Monomial, BigInteger> terms)
    {
        BigInteger shared = BigInteger.GreatestCommonDivisor(_denominator, weight.Denominator);
        BigInteger widening = weight.Denominator / shared, factor = weight.Numerator * (_denominator / shared);
        Rescale(value => value * widening, unless: widening.IsOne);
        foreach ((Monomial monomial, BigInteger value) in terms)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_numerators, monomial, out _) += factor * value;
        }

        BigInteger common = shared;
        foreach (BigInteger value in _numerators.Values)
        {
            common = common.IsOne ? common : BigInteger.GreatestCommonDivisor(common, value % common);
        }

        Rescale(value => value / common, unless: common.IsOne);
    }

    private void Rescale(Func<BigInteger, BigInteger> change, bool unless)
    {
        if (!unless)
        {
            _denominator = change(_denominator);
            foreach ((Monomial monomial, BigInteger value) in _numerators)
            {
                CollectionsMarshal.GetValueRefOrNullRef(_numerators, monomial) = change(value);
            }
        }
    }
}
