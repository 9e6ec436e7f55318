namespace NativeSdp;

/// <summary>
/// The monomials that can occur in a polynomial's squares. They lie in half its Newton polytope (Reznick), and the
/// square of each is a term or a product of two others. Dropping those that are neither leaves no point outside the
/// polytope (Seiler, Zheng and Balas), so no linear program is needed. The same holds for each projection, so the
/// candidates grow by one variable at a time.
/// </summary>
internal static class NewtonPolytope
{
    private const int MostCandidates = 5 * GramBasis.MaxOrder;

    /// <summary>Null if there are too many.</summary>
    public static Monomial[]? Basis(IReadOnlyCollection<Monomial> support, int variables)
    {
        Monomial[] terms = [.. support];
        if (terms.Length == 0)
        {
            return [];
        }

        List<Monomial> found = [Monomial.One(variables)];
        (ulong[] keys, int[] degrees) = (new ulong[terms.Length], new int[terms.Length]);
        for (int variable = 0; variable < variables; variable++)
        {
            (int least, int most, ulong key) = (int.MaxValue, 0, Monomial.KeyOf(variable));
            for (int k = 0; k < terms.Length; k++)
            {
                int exponent = terms[k].Exponents[variable];
                (keys[k], degrees[k]) = (keys[k] + ((ulong)exponent * key), degrees[k] + exponent);
                (least, most) = (Math.Min(least, exponent), Math.Max(most, exponent));
            }

            (int lowest, int highest) = ((degrees.Min() + 1) / 2, degrees.Max() / 2);
            List<Monomial> candidates = [];
            foreach (Monomial start in found)
            {
                int last = Math.Min(most / 2, highest - start.Degree);
                for (int exponent = Math.Max((least + 1) / 2, lowest - start.Degree); exponent <= last; exponent++)
                {
                    short[] exponents = start.Exponents.ToArray();
                    exponents[variable] = (short)exponent;
                    candidates.Add(exponent == 0 ? start : new(exponents));
                }

                if (candidates.Count > MostCandidates)
                {
                    return null;
                }
            }

            found = Prune(candidates, [.. keys]);
        }

        return found.Count > GramBasis.MaxOrder ? null : [.. found.Order()];
    }

    /// <summary>It compares hashes, whose collision could only keep a monomial that is not needed.</summary>
    private static List<Monomial> Prune(List<Monomial> candidates, HashSet<ulong> termKeys)
    {
        ulong[] keys = [.. candidates.Select(monomial => monomial.Key)];
        HashSet<ulong> alive = [.. keys];
        int[] partners = new int[keys.Length];
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int k = 0; k < keys.Length; k++)
            {
                if (termKeys.Contains(2 * keys[k]) || !alive.Contains(keys[k]))
                {
                    continue;
                }

                // Near ones first. Those passed over once can never serve later.
                ref int step = ref partners[k];
                while (++step <= Math.Max(k, keys.Length - 1 - k)
                    && !Serves(k - step, k) && !Serves(k + step, k))
                {
                }

                changed |= step-- > Math.Max(k, keys.Length - 1 - k) && alive.Remove(keys[k]);
            }
        }

        return candidates.FindAll(monomial => alive.Contains(monomial.Key));

        bool Serves(int other, int own) =>
            (uint)other < keys.Length && alive.Contains((2 * keys[own]) - keys[other]) && alive.Contains(keys[other]);
    }
}
