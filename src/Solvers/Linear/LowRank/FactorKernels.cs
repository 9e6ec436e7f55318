using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The passes of the low-rank method over a factor, fused because memory bounds them. The indices are trusted: they
/// come from a <see cref="NodeGraph"/> with a vertex for each row.
/// </summary>
internal static unsafe class FactorKernels
{
    private static int Lanes => Vector<double>.Count;

    /// <summary>
    /// result = P (M v + kept * result), for M's values on the graph's pattern and the projection P onto the tangent
    /// space of the spheres at R. Writes what P took away, as multiples of R, and returns v · result.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    public static double Multiply(
        NodeGraph graph, double[] values, RowBlock v, bool keeps, RowBlock r, Span<double> normals, RowBlock result)
    {
        (nint width, int[] groups, int[] starts) = (v.Width, graph.GroupStarts, graph.Starts);
        Vector<double> total = default;
        fixed (double* weights = values, source = v.Span, point = r.Span, target = result.Span)
        fixed (int* neighbours = graph.Neighbours)
        {
            for (int group = 0, vertex = 0; group < groups.Length - 1; group++)
            {
                nint first = vertex * width, end = groups[group + 1] * width;
                for (; vertex < groups[group + 1]; vertex++)
                {
                    int start = starts[vertex];
                    Combine(weights + start, neighbours + start, starts[vertex + 1] - start, source, width, keeps,
                        target + (vertex * width));
                }

                Vector<double> normal = default;
                if (group < normals.Length)
                {
                    for (nint j = first; j < end; j += Lanes)
                    {
                        normal = Vectors.MultiplyAdd(Vector.Load(point + j), Vector.Load(target + j), normal);
                    }

                    normal = new(-(normals[group] = Vector.Sum(normal)));
                }

                Vector<double> sum = default;
                for (nint j = first; j < end; j += Lanes)
                {
                    Vector<double> tangent =
                        Vectors.MultiplyAdd(normal, Vector.Load(point + j), Vector.Load(target + j));
                    tangent.Store(target + j);
                    sum = Vectors.MultiplyAdd(tangent, Vector.Load(source + j), sum);
                }

                total += sum;
            }
        }

        return Vector.Sum(total);
    }

    /// <summary>products[k] = (U_i·V_j + U_j·V_i) / 2 for the first pairs (i, j).</summary>
    [MethodImpl(Vectors.Hot)]
    public static void Sample(NodeGraph graph, RowBlock u, RowBlock v, Span<double> products)
    {
        (nint width, int[] firsts, int[] seconds) = (v.Width, graph.Firsts, graph.Seconds);
        fixed (double* left = u.Span, right = v.Span)
        {
            for (int k = 0; k < products.Length; k++)
            {
                (nint i, nint j) = (firsts[k] * width, seconds[k] * width);
                Vector<double> one = default, other = default;
                for (nint c = 0; c < width; c += Lanes)
                {
                    one = Vectors.MultiplyAdd(Vector.Load(left + i + c), Vector.Load(right + j + c), one);
                    other = Vectors.MultiplyAdd(Vector.Load(left + j + c), Vector.Load(right + i + c), other);
                }

                products[k] = Vector.Sum(one + other) / 2;
            }
        }
    }

    /// <summary>remainder -= alpha * product. Returns Σ weights_i |remainder_i|².</summary>
    [MethodImpl(Vectors.Hot)]
    public static double Reduce(double alpha, RowBlock product, RowBlock remainder, double[] weights)
    {
        nint width = remainder.Width;
        Vector<double> total = default, step = new(-alpha);
        fixed (double* change = product.Span, own = remainder.Span)
        {
            for (nint i = 0, j = 0; i < weights.Length; i++)
            {
                Vector<double> sum = default;
                for (nint end = j + width; j < end; j += Lanes)
                {
                    Vector<double> next =
                        Vectors.MultiplyAdd(step, Vector.Load(change + j), Vector.Load(own + j));
                    next.Store(own + j);
                    sum = Vectors.MultiplyAdd(next, next, sum);
                }

                total = Vectors.MultiplyAdd(sum, new(weights[i]), total);
            }
        }

        return Vector.Sum(total);
    }

    /// <summary>step += alpha * search, then search = diag(weights) remainder + beta * search.</summary>
    [MethodImpl(Vectors.Hot)]
    public static void Advance(
        double alpha, double beta, RowBlock remainder, double[] weights, RowBlock search, RowBlock step)
    {
        nint width = remainder.Width;
        fixed (double* left = remainder.Span, direction = search.Span, sum = step.Span)
        {
            for (nint i = 0, j = 0; i < weights.Length; i++)
            {
                Vector<double> weight = new(weights[i]);
                for (nint end = j + width; j < end; j += Lanes)
                {
                    Vector<double> old = Vector.Load(direction + j);
                    Vectors.MultiplyAdd(new(alpha), old, Vector.Load(sum + j)).Store(sum + j);
                    Vectors.MultiplyAdd(weight, Vector.Load(left + j), beta * old).Store(direction + j);
                }
            }
        }
    }

    /// <summary>One row of the product, with up to four vectors of it in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine(
        double* weights, int* indices, int count, double* source, nint width, bool keeps, double* row)
    {
        nint j = 0;
        for (; j + (4 * Lanes) <= width; j += 4 * Lanes)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            for (int k = 0; k < count; k++)
            {
                Vector<double> weight = new(weights[k]);
                double* other = source + (indices[k] * width) + j;
                a = Vectors.MultiplyAdd(weight, Vector.Load(other), a);
                b = Vectors.MultiplyAdd(weight, Vector.Load(other + Lanes), b);
                c = Vectors.MultiplyAdd(weight, Vector.Load(other + (2 * Lanes)), c);
                d = Vectors.MultiplyAdd(weight, Vector.Load(other + (3 * Lanes)), d);
            }

            Put(a, keeps, row + j);
            Put(b, keeps, row + j + Lanes);
            Put(c, keeps, row + j + (2 * Lanes));
            Put(d, keeps, row + j + (3 * Lanes));
        }

        // An odd last vector is computed twice, which costs less than a third loop.
        for (; j < width; j += 2 * Lanes)
        {
            nint next = j + Lanes < width ? Lanes : 0;
            Vector<double> a = default, b = default;
            for (int k = 0; k < count; k++)
            {
                Vector<double> weight = new(weights[k]);
                double* other = source + (indices[k] * width) + j;
                a = Vectors.MultiplyAdd(weight, Vector.Load(other), a);
                b = Vectors.MultiplyAdd(weight, Vector.Load(other + next), b);
            }

            Put(a, keeps, row + j);
            if (next > 0)
            {
                Put(b, keeps, row + j + next);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(Vector<double> sum, bool keeps, double* target) =>
        (keeps ? sum + Vector.Load(target) : sum).Store(target);
}
