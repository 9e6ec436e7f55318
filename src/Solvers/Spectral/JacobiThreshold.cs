using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The positive part of a tiny symmetric matrix by Jacobi rotations, which costs less than a native call. Order 1 needs
/// no rotation and order 2 one, so those are closed forms.
/// </summary>
internal static class JacobiThreshold
{
    public const int MaxOrder = 4;

    /// <summary>Replaces the lower triangle by that of the positive part, and returns its rank.</summary>
    [MethodImpl(Vectors.Hot)]
    public static int Apply(MatrixView matrix)
    {
        int order = matrix.Rows, rank = 0;
        var vectors = new MatrixView(stackalloc double[MaxOrder * MaxOrder], order, order);
        Span<double> values = stackalloc double[MaxOrder];
        matrix.MirrorLower();
        for (int k = 0; k < order; k++)
        {
            vectors[k, k] = 1;
        }

        double negligible = 1e-17 * Vectors.MaxMagnitude(matrix.Data);
        for (int sweep = 0; sweep < 30 && Sweep(matrix, vectors, negligible); sweep++)
        {
        }

        for (int k = 0; k < order; k++)
        {
            values[k] = Math.Max(matrix[k, k], 0);
            rank += values[k] > 0 ? 1 : 0;
        }

        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                double sum = 0;
                for (int k = 0; k < order; k++)
                {
                    sum += values[k] * vectors[i, k] * vectors[j, k];
                }

                matrix[i, j] = sum;
            }
        }

        return rank;
    }

    [MethodImpl(Vectors.Hot)]
    private static bool Sweep(scoped MatrixView a, scoped MatrixView vectors, double negligible)
    {
        bool rotated = false;
        for (int p = 0; p < a.Rows; p++)
        {
            for (int q = p + 1; q < a.Rows; q++)
            {
                double coupling = a[q, p];
                if (!(Math.Abs(coupling) > negligible))
                {
                    continue;
                }

                // The smaller root t = tan(angle) of t^2 + 2 t cot(2 angle) - 1 = 0.
                double cotangent = (a[q, q] - a[p, p]) / (2 * coupling);
                double t = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + (cotangent * cotangent)));
                double cos = 1 / Math.Sqrt(1 + (t * t)), sin = t * cos;
                (double first, double second) = (a[p, p] - (t * coupling), a[q, q] + (t * coupling));
                for (int k = 0; k < a.Rows; k++)
                {
                    Rotate(ref vectors[k, p], ref vectors[k, q], cos, sin);
                    Rotate(ref a[k, p], ref a[k, q], cos, sin);
                }

                (a[p, p], a[q, q], a[p, q], a[q, p], rotated) = (first, second, 0, 0, true);
                for (int k = 0; k < a.Rows; k++)
                {
                    (a[p, k], a[q, k]) = (a[k, p], a[k, q]);
                }
            }
        }

        return rotated;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref double x, ref double y, double cos, double sin) =>
        (x, y) = ((cos * x) - (sin * y), (sin * x) + (cos * y));
}
