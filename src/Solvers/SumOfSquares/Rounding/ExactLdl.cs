using System.Numerics;

namespace NativeSdp;

/// <summary>
/// Symmetric elimination in whole numbers, by Bareiss's method, whose entries stay minors of the matrix.
/// </summary>
internal static class ExactLdl
{
    /// <summary>
    /// Writes C G^+ C' = Σ weight * column column', where G is the top square of C. Null if G is not positive
    /// semidefinite, or the work is interrupted. The columns of C are overwritten; only their lower parts are read.
    /// </summary>
    public static List<(Rational Weight, BigInteger[] Column)>? Factor(BigInteger[][] columns, SharedLimits limits)
    {
        List<(Rational, BigInteger[])> terms = [];
        BigInteger last = 1;
        for (int k = 0; k < columns.Length; k++)
        {
            BigInteger[] column = columns[k];
            BigInteger pivot = column[k];
            Array.Clear(column, 0, k);
            if (pivot.Sign < 0 || (pivot.IsZero && Array.Exists(column, entry => !entry.IsZero))
                || limits.Interruption is not null)
            {
                return null;
            }

            if (pivot.IsZero)
            {
                continue;
            }

            for (int j = k + 1; j < columns.Length; j++)
            {
                for (int i = j; i < column.Length && !(column[j].IsZero && pivot == last); i++)
                {
                    columns[j][i] = ((pivot * columns[j][i]) - (column[j] * column[i])) / last;
                }
            }

            terms.Add((new(1, last * pivot), column));
            last = pivot;
        }

        return terms;
    }

    /// <summary>The same for a whole symmetric matrix of fractions.</summary>
    public static List<(Rational Weight, BigInteger[] Column)>? Factor(Rational[][] matrix, SharedLimits limits)
    {
        Rational content = Rational.Content(matrix.SelectMany(column => column));
        return Factor(
            Array.ConvertAll(matrix, column => Array.ConvertAll(column, entry => (entry / content).Numerator)), limits)
            ?.ConvertAll(term => (term.Weight * content, term.Column));
    }

    /// <summary>A cheap test in doubles that rules out most matrices before the exact one.</summary>
    public static bool MayBePositive(Rational[][] matrix)
    {
        int order = matrix.Length;
        int[] shifts = [.. matrix.Select((column, j) => column[j].IsZero ? 0 : -(int)(column[j].Log2 / 2))];
        MatrixView scaled = new AlignedArray((long)order * order).AsMatrix(order, order);
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                scaled[i, j] = matrix[j][i].ToDouble(shifts[i] + shifts[j]) + (i == j ? 1e-13 * order : 0);
            }
        }

        return Cholesky.TryFactor(scaled);
    }
}
