// The searches of model/engines/search.py. `scores` has a row for each token, and is overwritten.
#pragma once

#include <vector>

#include "../base/python.h"

namespace bnner {

// What it scores to open a sentence with each label, to go from one to another, and to close it.
class PathWeights {
  public:
    PathWeights(std::vector<double> first, std::vector<double> moves, std::vector<double> last)
        : first_(std::move(first)), moves_(std::move(moves)), last_(std::move(last)) {
        require(labels() && moves_.size() == labels() * labels() && last_.size() == labels(),
                "a path's weights differ in length");
    }

    size_t labels() const { return first_.size(); }

    void best_path(double* scores, size_t tokens, uint32_t* path) const {
        double* const last_row = scores + (tokens - 1) * labels();
        add(scores, first_.data());
        add(last_row, last_.data());
        std::vector<double> ways(labels());
        for (double* row = scores; row < last_row; row += labels()) {
            for (size_t to = 0; to < labels(); to++) ways[to] = row[0] + moves_[to];
            for (size_t from = 1; from < labels(); from++) {
                for (size_t to = 0; to < labels(); to++)
                    ways[to] = std::max(ways[to], row[from] + moves_[from * labels() + to]);
            }
            add(row + labels(), ways.data());
        }
        path[tokens - 1] = best_in(last_row);
        for (size_t token = tokens - 1; token--;) {
            double* row = scores + token * labels();
            for (size_t from = 0; from < labels(); from++) row[from] += moves_[from * labels() + path[token + 1]];
            path[token] = best_in(row);
        }
    }

    void greedy_path(double* scores, size_t tokens, uint32_t* path) const {
        add(scores + (tokens - 1) * labels(), last_.data());
        for (size_t token = 0; token < tokens; token++) {
            double* row = scores + token * labels();
            add(row, token ? &moves_[path[token - 1] * labels()] : first_.data());
            path[token] = best_in(row);
        }
    }

  private:
    void add(double* row, const double* more) const {
        for (size_t label = 0; label < labels(); label++) row[label] += more[label];
    }

    uint32_t best_in(const double* row) const { return uint32_t(std::max_element(row, row + labels()) - row); }

    std::vector<double> first_, moves_, last_;
};

}  // namespace bnner
