using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace NativeSdp;

/// <summary>A polynomial with exact rational coefficients in named variables. It never changes.</summary>
public sealed class Polynomial
{
    internal const int MaxDegree = 1000, MaxVariables = 1000;

    /// <summary>The sum of terms, each with an exponent for every variable.</summary>
    public Polynomial(IReadOnlyList<string> variables, IEnumerable<(Rational Coefficient, int[] Exponents)> terms)
        : this(CheckNames(variables),
            terms.Select(term => KeyValuePair.Create(Check(term.Exponents, variables.Count), term.Coefficient)))
    {
    }

    internal Polynomial(string[] variables, IEnumerable<KeyValuePair<Monomial, Rational>> terms)
    {
        Names = variables;
        foreach ((Monomial monomial, Rational coefficient) in terms)
        {
            if ((CollectionsMarshal.GetValueRefOrAddDefault(Coefficients, monomial, out _) += coefficient).IsZero)
            {
                Coefficients.Remove(monomial);
            }
        }

        Degree = Coefficients.Count == 0 ? 0 : Coefficients.Keys.Max(monomial => monomial.Degree);
    }

    /// <summary>The names of the variables, in the order of the exponents.</summary>
    public IReadOnlyList<string> Variables => Array.AsReadOnly(Names);

    /// <summary>The total degree; 0 for a constant.</summary>
    public int Degree { get; }

    /// <summary>The terms that are not zero, the highest degree first.</summary>
    public IEnumerable<(Rational Coefficient, int[] Exponents)> Terms =>
        Sorted()
            .Select(term => (term.Value, Array.ConvertAll(term.Key.Exponents.ToArray(), exponent => (int)exponent)));

    internal string[] Names { get; }

    internal Dictionary<Monomial, Rational> Coefficients { get; } = [];

    internal bool IsZero => Coefficients.Count == 0;

    internal Rational this[Monomial monomial] => Coefficients.GetValueOrDefault(monomial);

    /// <summary>The sum.</summary>
    public static Polynomial operator +(Polynomial left, Polynomial right)
    {
        string[] names = Union(left, right);
        return new(names, left.In(names).Coefficients.Concat(right.In(names).Coefficients));
    }

    /// <summary>The difference.</summary>
    public static Polynomial operator -(Polynomial left, Polynomial right) => left + (-1 * right);

    /// <summary>A multiple.</summary>
    public static Polynomial operator *(Rational left, Polynomial right) => right.Map((_, value) => left * value);

    /// <summary>The product.</summary>
    public static Polynomial operator *(Polynomial left, Polynomial right)
    {
        string[] names = Union(left, right);
        Guard.Range(left.Degree + right.Degree <= 8 * MaxDegree, left.Degree + right.Degree, "degree", "at most 8,000");
        var sum = new TermSum(names);
        sum.AddProduct(1, left.In(names), right.In(names));
        return sum.Build();
    }

    /// <summary>Reads a formula as people type it, such as "2x^4 - 0.5(x - y)**2 + 1/3".</summary>
    /// <exception cref="FormatException">It is malformed, or past a limit. The message gives the place.</exception>
    public static Polynomial Parse(string formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return new FormulaParser(formula, []).Parse();
    }

    /// <summary>The exact value at a point, which has a coordinate for each variable.</summary>
    public Rational Evaluate(params ReadOnlySpan<Rational> point)
    {
        Guard.Length(point.Length, Names.Length, nameof(point));
        Rational sum = 0;
        foreach ((Monomial monomial, Rational coefficient) in Coefficients)
        {
            (BigInteger top, BigInteger bottom) = (coefficient.Numerator, coefficient.Denominator);
            for (int k = 0; k < point.Length; k++)
            {
                top *= BigInteger.Pow(point[k].Numerator, monomial.Exponents[k]);
                bottom *= BigInteger.Pow(point[k].Denominator, monomial.Exponents[k]);
            }

            sum += new Rational(top, bottom);
        }

        return sum;
    }

    /// <summary>As in "x^2 - 1/2*y".</summary>
    public override string ToString() => ToString(decimals: false);

    internal static Polynomial Term(string[] variables, Rational coefficient, Monomial? monomial = null) =>
        new(variables, [new(monomial ?? Monomial.One(variables.Length), coefficient)]);

    /// <summary>The variables of all, in the order of the first and then of their appearance.</summary>
    internal static string[] Union(params IEnumerable<Polynomial> polynomials)
    {
        string[] names = [];
        foreach (Polynomial polynomial in polynomials)
        {
            ArgumentNullException.ThrowIfNull(polynomial);
            names = names.Length == 0 || names == polynomial.Names
                ? polynomial.Names
                : [.. names.Union(polynomial.Names)];
        }

        return names;
    }

    internal string ToString(bool decimals)
    {
        var text = new StringBuilder();
        foreach ((Monomial monomial, Rational coefficient) in Sorted())
        {
            Rational size = coefficient.Sign < 0 ? -coefficient : coefficient;
            string number = decimals ? size.ToDecimal() : size.ToString();
            text.Append(text.Length == 0 ? (coefficient.Sign < 0 ? "-" : "") : coefficient.Sign < 0 ? " - " : " + ")
                .Append(monomial.Degree == 0 ? number : number == "1" ? "" : number + "*")
                .Append(monomial.Degree == 0 ? "" : monomial.ToString(Names));
        }

        return text.Length == 0 ? "0" : text.ToString();
    }

    /// <summary>The same polynomial over a list of variables that holds its own.</summary>
    internal Polynomial In(string[] names)
    {
        if (names.AsSpan().SequenceEqual(Names))
        {
            return this;
        }

        int[] sources = Array.ConvertAll(names, name => Array.IndexOf(Names, name));
        return new(names, Coefficients.Select(term => KeyValuePair.Create(
            new Monomial(Array.ConvertAll(sources, source => source < 0 ? default : term.Key.Exponents[source])),
            term.Value)));
    }

    internal Polynomial Map(Func<Monomial, Rational, Rational> change) =>
        new(Names, Coefficients.Select(term => KeyValuePair.Create(term.Key, change(term.Key, term.Value))));

    /// <summary>The polynomial as its content times whole numbers that have no common factor.</summary>
    internal (Rational Content, Monomial[] Monomials, BigInteger[] Numbers) Split()
    {
        Rational content = Rational.Content(Coefficients.Values);
        return (content, [.. Coefficients.Keys],
            [.. Coefficients.Values.Select(
                value => value.Numerator / content.Numerator * (content.Denominator / value.Denominator))]);
    }

    /// <summary>The even power of 2 that brings the largest coefficient near 1.</summary>
    internal int UnitShift() => IsZero ? 0 : -2 * (int)Math.Round(Coefficients.Values.Max(value => value.Log2) / 2);

    /// <summary>The 2-norm of the coefficients times 2^shift.</summary>
    internal double Norm(int shift = 0) =>
        Vectors.Norm([.. Coefficients.Values.Select(value => value.ToDouble(shift))]);

    internal IEnumerable<KeyValuePair<Monomial, Rational>> Sorted() =>
        Coefficients.OrderByDescending(term => term.Key.Degree).ThenBy(term => term.Key);

    private static string[] CheckNames(IReadOnlyList<string> variables)
    {
        ArgumentNullException.ThrowIfNull(variables);
        Guard.Range(variables.Count <= MaxVariables, variables.Count, "variables.Count", "at most 1,000");
        HashSet<string> seen = [];
        return variables.Where(name => !FormulaNames.IsName(name) || !seen.Add(name)).ToArray() is [var bad, ..]
            ? throw new ArgumentException($"'{bad}' is repeated, or is not a letter followed by letters, digits and _.",
                nameof(variables))
            : [.. variables];
    }

    private static Monomial Check(int[] exponents, int variables)
    {
        Guard.Length(exponents.Length, variables, nameof(exponents));
        Guard.Range(
            exponents.All(exponent => exponent >= 0) && exponents.Sum(exponent => (long)exponent) <= MaxDegree,
            string.Join(", ", exponents), nameof(exponents), "whole numbers from 0 that add up to at most 1,000");
        return new(Array.ConvertAll(exponents, exponent => (short)exponent));
    }
}
