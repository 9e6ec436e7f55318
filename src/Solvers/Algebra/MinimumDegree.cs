using System.Runtime.InteropServices;

namespace NativeSdp;

/// <summary>
/// A fill-reducing order for a symmetric pattern. An eliminated node stands for the clique of its neighbours, and
/// degrees are bounded from above as in Amestoy, Davis and Duff, "An Approximate Minimum Degree Ordering Algorithm".
/// </summary>
internal sealed class MinimumDegree
{
    private readonly List<int>[] _neighbours, _cliquesOf;
    private readonly List<int>?[] _members;
    private readonly int[] _degree, _inPivotClique, _outside, _outsideCounted;
    private readonly bool[] _placed;
    private readonly PriorityQueue<int, long> _queue = new();

    private MinimumDegree(int order)
    {
        (_neighbours, _cliquesOf, _members) = (new List<int>[order], new List<int>[order], new List<int>?[order]);
        (_degree, _inPivotClique, _placed) = (new int[order], new int[order], new bool[order]);
        (_outside, _outsideCounted) = (new int[order], new int[order]);
    }

    /// <summary>The nodes in the order of their elimination.</summary>
    public static int[] Order(SparseMatrix pattern) => new MinimumDegree(pattern.Rows).Run(pattern);

    private int[] Run(SparseMatrix pattern)
    {
        int order = pattern.Rows, first = 0, last = order;
        int[] result = new int[order];

        // Isolated nodes go first. Nearly dense ones go last, since updating them would take quadratic time.
        for (int node = 0; node < order; node++)
        {
            int length = pattern.IndicesOf(node).Length;
            _placed[node] = length <= 1 || length > 16 + (10 * Math.Sqrt(order));
            if (_placed[node])
            {
                result[length <= 1 ? first++ : --last] = node;
            }
        }

        for (int node = 0; node < order; node++)
        {
            if (!_placed[node])
            {
                (_neighbours[node], _cliquesOf[node]) = ([], []);
                foreach (int other in pattern.IndicesOf(node))
                {
                    if (other != node && !_placed[other])
                    {
                        _neighbours[node].Add(other);
                    }
                }

                SetDegree(node, _neighbours[node].Count);
            }
        }

        bool restIsDense = false;
        while (_queue.TryDequeue(out int pivot, out long key))
        {
            if (!_placed[pivot] && key >> 32 == _degree[pivot])
            {
                (_placed[pivot], result[first++]) = (true, pivot);
                restIsDense = restIsDense || Eliminate(pivot, last - first) == last - first;
            }
        }

        return result;
    }

    private void SetDegree(int node, int degree) => _queue.Enqueue(node, ((long)(_degree[node] = degree) << 32) + node);

    /// <summary>Merges the pivot's neighbours and cliques into one clique, and returns its size.</summary>
    private int Eliminate(int pivot, int remaining)
    {
        int stamp = pivot + 1;
        List<int> clique = [];
        Gather(_neighbours[pivot], clique, stamp);
        foreach (int absorbed in _cliquesOf[pivot])
        {
            Gather(_members[absorbed], clique, stamp);
            _members[absorbed] = null;
        }

        _members[pivot] = clique;
        CountOutside(clique, stamp);
        foreach (int node in clique)
        {
            _neighbours[node].RemoveAll(other => _placed[other] || _inPivotClique[other] == stamp);
            long degree = _neighbours[node].Count + clique.Count - 1;
            foreach (int other in _cliquesOf[node])
            {
                degree += _outside[other];
            }

            _cliquesOf[node].Add(pivot);
            SetDegree(node, (int)Math.Min(degree, remaining - 1));
        }

        return clique.Count;
    }

    private void Gather(List<int>? nodes, List<int> clique, int stamp)
    {
        foreach (int node in CollectionsMarshal.AsSpan(nodes))
        {
            if (!_placed[node] && _inPivotClique[node] != stamp)
            {
                _inPivotClique[node] = stamp;
                clique.Add(node);
            }
        }
    }

    /// <summary>For each older clique that meets the new one, counts its members outside the new one.</summary>
    private void CountOutside(List<int> clique, int stamp)
    {
        foreach (int node in clique)
        {
            _cliquesOf[node].RemoveAll(other => _members[other] is null);
            foreach (int other in _cliquesOf[node])
            {
                if (_outsideCounted[other] != stamp)
                {
                    (_outsideCounted[other], _outside[other]) = (stamp, _members[other]!.Count);
                }

                _outside[other]--;
            }
        }
    }
}
