using System.Globalization;
using System.Numerics;

namespace NativeSdp;

/// <summary>Recursive descent over sums, products, signs and powers, which it expands as it goes.</summary>
internal sealed class FormulaParser
{
    private const int MaxNesting = 200, MaxDigits = 30_000;
    private readonly string _formula;
    private readonly List<Token> _tokens;
    private readonly string[] _variables;
    private readonly Dictionary<string, int[]> _words;
    private readonly ExpansionBudget _budget;
    private int _next, _depth;

    /// <summary>The known variables are those of a polynomial that this formula goes with.</summary>
    public FormulaParser(string formula, string[] known)
    {
        (_formula, _tokens) = (formula, FormulaTokens.Of(formula));
        HashSet<string> words = [.. _tokens.Where(token => token.Kind == 'a').Select(Text)];
        Dictionary<string, string[]> parts =
            FormulaNames.Read(words, known, _tokens.Exists(token => token.Kind == '*'));
        string[] added = [.. parts.Values.SelectMany(names => names).Except(known)
            .OrderBy(FormulaNames.SortKey, StringComparer.Ordinal)];
        _variables = added.Length == 0 ? known : [.. known, .. added];
        if (_variables.Length > Polynomial.MaxVariables)
        {
            throw Error(
                Next, $"there are {_variables.Length:N0} variables, and the limit is {Polynomial.MaxVariables:N0}.");
        }

        _words = parts.ToDictionary(
            word => word.Key, word => Array.ConvertAll(word.Value, name => Array.IndexOf(_variables, name)));
        _budget = new(formula.Length, _variables.Length);
    }

    private Token Next => _tokens[_next];

    public Polynomial Parse()
    {
        Polynomial sum = Next.Kind == '$' ? throw Error(Next, $"there is no formula.") : ParseSum();
        return Next.Kind == '$' ? sum : throw Unexpected("an operator");
    }

    private Polynomial ParseSum()
    {
        List<KeyValuePair<Monomial, Rational>> terms = [];
        do
        {
            AddProduct(terms);
        }
        while (Next.Kind is '+' or '-');

        return new(_variables, terms);
    }

    /// <summary>Numbers and variables go straight into one term. Only brackets need a product of polynomials.</summary>
    private void AddProduct(List<KeyValuePair<Monomial, Rational>> terms)
    {
        (Token first, Rational coefficient, short[] exponents, long degree) =
            (Next, 1, new short[_variables.Length], 0);
        Polynomial? brackets = null;
        for (char operation = '*'; ; operation = Next.Kind is '*' or '/' ? _tokens[_next++].Kind : '*')
        {
            for (; Next.Kind is '+' or '-'; _next++)
            {
                coefficient = Next.Kind == '-' ? -coefficient : coefficient;
            }

            Token token = Next;
            if (token.Kind == 'a' && operation == '*')
            {
                degree += ParseVariables(exponents, degree);
            }
            else if (token.Kind == '0' && _tokens[_next + 1].Kind != '^')
            {
                coefficient = Apply(operation, coefficient, ParseNumber(), token);
            }
            else if (ParsePower() is var factor && factor.Degree == 0)
            {
                coefficient = Apply(operation, coefficient, factor.Coefficients.Values.FirstOrDefault(), token);
            }
            else
            {
                brackets = operation == '/' ? throw Error(token, $"a polynomial can be divided by a number only.")
                    : brackets is null ? factor : Multiply(brackets, factor, token);
            }

            if (Next.Kind is not ('*' or '/' or 'a' or '(') && !(Next.Kind == '0' && _tokens[_next - 1].Kind == ')'))
            {
                break;
            }
        }

        if (brackets is null)
        {
            terms.Add(new(new(exponents), coefficient));
        }
        else
        {
            terms.AddRange(
                Multiply(Polynomial.Term(_variables, coefficient, new(exponents)), brackets, first).Coefficients);
        }
    }

    /// <summary>In "xy^2" the power belongs to y. Returns the degree added.</summary>
    private long ParseVariables(short[] exponents, long degree)
    {
        Token token = _tokens[_next++];
        string word = Text(token);
        if (Next.Kind == '(' && FormulaNames.IsFunction(word))
        {
            throw Error(token, $"{word} is a function, which a polynomial cannot hold.");
        }

        int[] variables = _words[word];
        double power = ParseExponent(), added = variables.Length - 1 + power;
        if (degree + added > Polynomial.MaxDegree)
        {
            throw Error(token, $"the degree would be {degree + added:N0}, and the limit is {Polynomial.MaxDegree:N0}.");
        }

        for (int k = 0; k < variables.Length; k++)
        {
            exponents[variables[k]] += (short)(k + 1 < variables.Length ? 1 : power);
        }

        return (long)added;
    }

    private Polynomial ParsePower()
    {
        Token token = Next;
        Polynomial factor = token.Kind == 'a'
            ? throw Error(token, $"a polynomial can be divided by a number only.")
            : ParseAtom();
        Token sign = Next;
        double exponent = ParseExponent(allowsNegative: factor.Degree == 0 && !factor.IsZero);
        if (exponent != 1 && _budget.Charge(factor, Math.Abs(exponent)) is { } refusal)
        {
            throw Error(sign, $"{refusal}");
        }

        if (factor.Coefficients.Count == 1)
        {
            (Monomial monomial, Rational value) = factor.Coefficients.Single();
            (value, int power) = (exponent < 0 ? 1 / value : value, (int)Math.Abs(exponent));
            value = new(BigInteger.Pow(value.Numerator, power), BigInteger.Pow(value.Denominator, power));
            return Polynomial.Term(_variables, value, monomial.Power(power));
        }

        Polynomial product = exponent == 0 ? Polynomial.Term(_variables, 1) : factor;
        for (int power = 1; power < exponent && !factor.IsZero; power++)
        {
            product *= factor;
        }

        return product;
    }

    private Polynomial ParseAtom()
    {
        if (Next.Kind != '(')
        {
            return Next.Kind == '0'
                ? Polynomial.Term(_variables, ParseNumber())
                : throw Unexpected("a number, a variable or a bracket");
        }

        Token open = _tokens[_next++];
        Polynomial sum = ++_depth > MaxNesting
            ? throw Error(open, $"the nesting of brackets passes the limit of {MaxNesting}.")
            : ParseSum();
        if (Next.Kind != ')')
        {
            throw Next.Kind == '$'
                ? Error(open, $"this bracket is never closed.")
                : Unexpected("an operator or a closing bracket");
        }

        (_depth, _next) = (_depth - 1, _next + 1);
        return sum;
    }

    /// <summary>1 where there is none.</summary>
    private double ParseExponent(bool allowsNegative = false)
    {
        if (Next.Kind != '^')
        {
            return 1;
        }

        Token token = _tokens[++_next];
        int sign = token.Kind == '-' ? -1 : 1;
        _next += token.Kind is '+' or '-' ? 1 : 0;
        Polynomial? value = Next.Kind == 'a' ? null : ParseAtom();
        Rational exponent = sign * (value?.Coefficients.Values.FirstOrDefault() ?? 0);
        return value is not { Degree: 0 } || !exponent.IsInteger || (exponent.Sign < 0 && !allowsNegative)
                ? throw Error(token, $"an exponent must be a whole number, and not negative.")
            : Next.Kind == '^' ? throw Error(Next, $"a power of a power needs brackets.")
            : exponent.Bits > 30
                ? throw Error(token, $"the exponent is far past the degree's limit of {Polynomial.MaxDegree:N0}.")
            : (double)exponent;
    }

    private Rational ParseNumber()
    {
        Token token = _tokens[_next++];
        string text = Text(token);
        if (FormulaTokens.Superscripts.Contains(text[0]))
        {
            text = string.Concat(text.Select(digit => (char)('0' + FormulaTokens.Superscripts.IndexOf(digit))));
        }

        string[] parts = text.Split(['e', 'E', 'D']), halves = parts[0].Split('.');
        if (halves.Length > 2 || parts[0] == ".")
        {
            throw Error(token, $"'{Shorten(text)}' is not a number.");
        }

        double exponent = parts.Length == 1 ? 0 : double.Parse(parts[1], CultureInfo.InvariantCulture);
        return text.Length + Math.Abs(exponent) > MaxDigits
            ? throw Error(token, $"a number passes the limit of {MaxDigits:N0} digits.")
            : BigInteger.Parse(string.Concat(halves), CultureInfo.InvariantCulture)
                * Rational.PowerOf(10, (int)exponent - (halves.Length == 2 ? halves[1].Length : 0));
    }

    private Rational Apply(char operation, Rational left, Rational right, Token token) =>
        left.Bits + right.Bits > 2 * ExpansionBudget.MaxBits
            ? throw Error(token, $"a number would pass the limit of {MaxDigits:N0} digits.")
        : operation == '*' ? left * right
        : right.IsZero ? throw Error(token, $"this divides by zero.")
        : left / right;

    private Polynomial Multiply(Polynomial left, Polynomial right, Token token) =>
        _budget.Charge(left, right) is { } refusal ? throw Error(token, $"{refusal}") : left * right;

    private static string Shorten(string text) => text.Length > 40 ? text[..40] + "..." : text;

    private string Text(Token token) => _formula.Substring(token.Start, token.Length);

    private FormulaException Unexpected(string expected) => Next.Kind switch
    {
        '$' => Error(Next, $"the formula ends where {expected} should follow."),
        ',' => Error(Next, $"a comma has no place in a polynomial; decimals take a point."),
        ')' when _depth == 0 => Error(Next, $"this bracket was never opened."),
        _ => Error(Next, $"'{Shorten(Text(Next))}' stands where {expected} should."),
    };

    private FormulaException Error(Token token, InvariantText cause) =>
        FormulaException.At(_formula, token.Start, cause);
}
