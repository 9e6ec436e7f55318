using System.Runtime.InteropServices;

namespace NativeSdp.Modeling;

/// <summary>Collects terms into a sum that is sorted, and has no zero and no two alike.</summary>
internal sealed class TermCollector
{
    private readonly List<Term> _terms = [];
    private bool _isSorted = true;

    public TermCollector Add(ReadOnlySpan<Term> terms, double scale = 1) => AddProduct(terms, [new(0, 0, scale)]);

    /// <summary>At most one side may have variables, and at most one parameters.</summary>
    public TermCollector AddProduct(ReadOnlySpan<Term> left, ReadOnlySpan<Term> right)
    {
        foreach (Term first in left)
        {
            foreach (Term second in right)
            {
                var product = new Term(
                    first.Variable + second.Variable, first.Parameter + second.Parameter, first.Value * second.Value);
                _isSorted &= _terms.Count == 0 || _terms[^1].Key <= product.Key;
                _terms.Add(product);
            }
        }

        return this;
    }

    /// <summary>Returns the sum, and starts a new one.</summary>
    public Term[] Take()
    {
        Span<Term> terms = CollectionsMarshal.AsSpan(_terms);
        if (!_isSorted)
        {
            terms.Sort();
        }

        int kept = 0;
        for (int k = 0; k < terms.Length;)
        {
            (Term first, double sum) = (terms[k], 0);
            for (; k < terms.Length && terms[k].Key == first.Key; k++)
            {
                sum += terms[k].Value;
            }

            terms[kept] = first with
            {
                Value = double.IsFinite(sum) ? sum : throw new OverflowException("A coefficient overflows."),
            };
            kept += sum == 0 ? 0 : 1;
        }

        Term[] result = terms[..kept].ToArray();
        _terms.Clear();
        _isSorted = true;
        return result;
    }
}
